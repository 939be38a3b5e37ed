// Small symmetric matrices, stored row after row. Only the lower triangle is read.

/** Adds `weight` times the outer product of a column with itself. */
export function addOuter(matrix: Float64Array, size: number, columns: Float64Array, at: number, weight: number): void {
  for (let row = 0; row < size; row++) {
    const factor = weight * columns[at + row];
    for (let k = 0; k <= row; k++) matrix[row * size + k] += factor * columns[at + k];
  }
}

/** Replaces `vector` by the solution of a positive definite system, through its L D Lᵀ factors, which go in `factors`. */
export function solveDefinite(matrix: Float64Array, size: number, vector: Float64Array, factors: Float64Array): void {
  // Below the diagonal goes L, on it the inverse of D, and above it the transpose of L D.
  for (let row = 0; row < size; row++) {
    const start = row * size;
    let pivot = matrix[start + row];
    let known = vector[row];
    for (let column = 0; column < row; column++) {
      let sum = matrix[start + column];
      for (let k = 0; k < column; k++) sum -= factors[start + k] * factors[k * size + column];
      const entry = sum * factors[column * size + column];
      factors[column * size + row] = sum;
      factors[start + column] = entry;
      pivot -= entry * sum;
      known -= entry * vector[column];
    }
    factors[start + row] = pivot > 1e-14 ? 1 / pivot : 0;
    vector[row] = known;
  }
  for (let row = size - 1; row >= 0; row--) {
    let sum = vector[row] * factors[row * size + row];
    for (let k = row + 1; k < size; k++) sum -= factors[k * size + row] * vector[k];
    vector[row] = sum;
  }
}

/** The eigenvalues, largest first, by Jacobi's rotations. The matrix is overwritten. */
export function eigenvalues(matrix: Float64Array, size: number): number[] {
  for (let sweep = 0, turned = true; turned && sweep < 30; sweep++) {
    turned = false;
    for (let p = 1; p < size; p++) {
      for (let q = 0; q < p; q++) {
        const off = matrix[p * size + q];
        const [pp, qq] = [p * size + p, q * size + q];
        if (off * off <= 1e-8 * Math.abs(matrix[pp] * matrix[qq]) + 1e-40) continue;
        turned = true;
        const half = (matrix[pp] - matrix[qq]) / 2;
        const tan = off / (half + (half < 0 ? -1 : 1) * Math.sqrt(half * half + off * off));
        const cos = 1 / Math.sqrt(1 + tan * tan);
        const sin = tan * cos;
        matrix[pp] += tan * off;
        matrix[qq] -= tan * off;
        matrix[p * size + q] = 0;
        for (let k = 0; k < size; k++) {
          if (k === p || k === q) continue;
          const kp = k < p ? p * size + k : k * size + p;
          const kq = k < q ? q * size + k : k * size + q;
          const old = matrix[kp];
          matrix[kp] = cos * old + sin * matrix[kq];
          matrix[kq] = cos * matrix[kq] - sin * old;
        }
      }
    }
  }
  const values: number[] = [];
  for (let i = 0; i < size; i++) values.push(matrix[i * size + i]);
  return values.sort((a, b) => b - a);
}
