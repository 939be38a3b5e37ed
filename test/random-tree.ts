import fc from 'fast-check';

/** An arbitrary for the XML of a tree over the given leaves, controls and decorators. `@` becomes a unique name. */
export function randomTree({ leaves, parents, depth = 4 }) {
  const level = (left: number) =>
    left === 0
      ? leaves
      : fc.oneof(
          { arbitrary: leaves, weight: left === depth ? 0 : 2 },
          {
            weight: 5,
            arbitrary: fc
              .constantFrom(...parents)
              .chain(([tag, minLength, maxLength = minLength]) =>
                fc
                  .array(below[left - 1], { minLength, maxLength })
                  .map((children) => `<${tag}>${children.join('')}</${tag.split(' ')[0]}>`),
              ),
          },
        );
  const below = [];
  for (let left = 0; left <= depth; left++) below.push(level(left));
  return below[depth].map((xml: string) => {
    let count = 0;
    return xml.replaceAll('"@"', () => `"n${++count}"`);
  });
}

/** Each with its least and greatest number of children. */
export const PARENTS = [
  ...['Sequence', 'Fallback', 'ReactiveSequence', 'ReactiveFallback', 'AsyncSequence', 'SequenceWithMemory'].map(
    (tag) => [tag, 2, 3],
  ),
  ...['SequenceStar', 'Parallel', 'Parallel success_count="1"', 'ParallelAll', 'PipelineSequence'].map((tag) => [
    tag,
    2,
    3,
  ]),
  ...['NonblockingSequence', 'RoundRobin', 'IfThenElse', 'WhileDoElse', 'TryCatch'].map((tag) => [tag, 2, 3]),
  ['RecoveryNode number_of_retries="2"', 2],
  ['Switch2 variable="{mode}" case_1="0" case_2="1"', 3],
  ...['Inverter', 'ForceSuccess', 'Repeat num_cycles="2"', 'RetryUntilSuccessful num_attempts="2"'].map((tag) => [
    tag,
    1,
  ]),
  ...['Timeout msec="35"', 'Timeout msec="120"', 'Delay delay_msec="15"', 'RunOnce then_skip="false"'].map((tag) => [
    tag,
    1,
  ]),
  ...['LoopInt queue="1;2" value="{item}"', 'SingleTrigger', 'Precondition if="mode != 2"'].map((tag) => [tag, 1]),
  ...['Lock resource="a"', 'Lock resource="b"', 'Lock resource="a"', 'Lock resource="b"'].map((tag) => [tag, 1]),
  ...Array(5).fill(['Finally cleanup_msec="1500"', 2]),
];
