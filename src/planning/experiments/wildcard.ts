/** Whether the whole text fits a pattern in which `*` stands for any characters and `?` for one. */
export function matchesWildcard(pattern: string, text: string): boolean {
  let [p, t] = [0, 0];
  let star: { p: number; t: number } | undefined;
  while (t < text.length) {
    if (pattern[p] === '*') star = { p: ++p, t };
    else if (pattern[p] === '?' || pattern[p] === text[t]) [p, t] = [p + 1, t + 1];
    else if (star) [p, t] = [star.p, ++star.t];
    else return false;
  }
  while (pattern[p] === '*') p++;
  return p === pattern.length;
}
