/**
 * The two parts of a mesh on either side of the plane where `normal · point` is `offset`. A triangle that crosses the
 * plane is split. Meshes are nine numbers a triangle.
 */
export function cutMesh(corners: Float64Array, normal: ArrayLike<number>, offset: number): Float64Array[] {
  const heightAt = (at: number): number =>
    corners[at] * normal[0] + corners[at + 1] * normal[1] + corners[at + 2] * normal[2] - offset;
  return [-1, 1].map((side) => {
    const kept: number[] = [];
    const outline: number[] = [];
    for (let first = 0; first < corners.length; first += 9) {
      outline.length = 0;
      for (let corner = 0; corner < 3; corner++) {
        const from = first + 3 * corner;
        const to = first + 3 * ((corner + 1) % 3);
        const here = side * heightAt(from);
        const next = side * heightAt(to);
        if (here >= 0) outline.push(corners[from], corners[from + 1], corners[from + 2]);
        if (here * next >= 0) continue;
        const share = here / (here - next);
        for (let i = 0; i < 3; i++) outline.push(corners[from + i] + share * (corners[to + i] - corners[from + i]));
      }
      for (let at = 3; at + 6 <= outline.length; at += 3) {
        for (let i = 0; i < 9; i++) kept.push(outline[i < 3 ? i : at + i - 3]);
      }
    }
    return Float64Array.from(kept);
  });
}
