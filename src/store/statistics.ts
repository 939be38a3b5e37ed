/** A path's last part: the node's name, or else its type and number. */
const NAME = "substr(path, length(rtrim(path, replace(path, '/', ''))) + 1)";

const GROUPINGS = {
  node: { keys: 'mission, path, type', more: '' },
  step: { keys: 'step, type', more: 'count(DISTINCT mission) AS missions,' },
};

/** By the nearest rank. Those that ended by themselves are ranked first. */
const percentile = (percent: number): string =>
  `coalesce(min(ms) FILTER (WHERE ended AND 100 * rank >= ${percent} * endedCount), 0)`;

/** The SQL for `NodeStatistics` or `StepStatistics`. `runs` is the FROM clause that chooses the runs. */
export function statisticsQuery(runs: string, by: keyof typeof GROUPINGS): string {
  const { keys, more } = GROUPINGS[by];
  return `WITH chosen AS MATERIALIZED (
      SELECT seq, name AS mission, iif(json_valid(result), result ->> '$.failure.node', NULL) AS blamed ${runs}
    ), leaves AS (
      SELECT run, mission, path, type, status, path IS blamed AS isBlamed, end_ms - start_ms AS ms,
        ${by === 'step' ? `iif(${NAME} = type || '::' || uid, type, ${NAME}) AS step,` : ''}
        status IN ('SUCCESS', 'FAILURE') AS ended, coalesce(reason LIKE 'condition-false:%', false) AS isNo
      FROM chosen CROSS JOIN executions ON run = seq WHERE leaf
    ), ranked AS (
      SELECT *, row_number() OVER byTime AS rank,
        sum(ended) OVER (byTime ROWS BETWEEN UNBOUNDED PRECEDING AND UNBOUNDED FOLLOWING) AS endedCount
      FROM leaves WINDOW byTime AS (PARTITION BY ${keys} ORDER BY ended DESC, ms)
    )
    SELECT ${keys}, ${more} count(*) AS executions,
      sum(status = 'FAILURE' AND NOT isNo) + count(DISTINCT run) FILTER (WHERE isNo AND isBlamed) AS failures,
      sum(isNo) AS falseAnswers, sum(status = 'HALTED') AS halts, sum(ms) AS totalMs, max(ms) AS longestMs,
      ${percentile(5)} AS p5Ms, ${percentile(50)} AS medianMs, ${percentile(95)} AS p95Ms
    FROM ranked GROUP BY ${keys} ORDER BY totalMs DESC, ${keys}`;
}
