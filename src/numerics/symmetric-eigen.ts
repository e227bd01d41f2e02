// Eigenvalues of a small symmetric matrix by Jacobi rotations, which stay accurate where two are close.

const MOST_SWEEPS = 30;

export class SymmetricEigen {
  /** Row by row. `solve` leaves the eigenvalues on its diagonal, in no order. */
  readonly matrix: Float64Array;
  /** Row k is the unit eigenvector of the kth diagonal entry. */
  readonly vectors: Float64Array;
  private readonly size: number;

  constructor(size: number) {
    this.size = size;
    this.matrix = new Float64Array(size * size);
    this.vectors = new Float64Array(size * size);
  }

  solve(): void {
    const { size, matrix, vectors } = this;
    for (let entry = 0; entry < size * size; entry++) vectors[entry] = entry % (size + 1) === 0 ? 1 : 0;
    for (let sweep = 0, rotated = true; rotated && sweep < MOST_SWEEPS; sweep++) {
      rotated = false;
      for (let a = 0; a < size; a++) {
        for (let b = a + 1; b < size; b++) {
          const scale = Math.abs(matrix[a * (size + 1)]) + Math.abs(matrix[b * (size + 1)]);
          if (!(Math.abs(matrix[a * size + b]) > 1e-17 * scale)) continue;
          this.rotate(a, b);
          rotated = true;
        }
      }
    }
  }

  /** Makes the entry (a, b) zero. */
  private rotate(a: number, b: number): void {
    const { size, matrix, vectors } = this;
    const off = matrix[a * size + b];
    const cotangent = (matrix[b * (size + 1)] - matrix[a * (size + 1)]) / (2 * off);
    const tangent = (cotangent < 0 ? -1 : 1) / (Math.abs(cotangent) + Math.sqrt(cotangent * cotangent + 1));
    const cos = 1 / Math.sqrt(tangent * tangent + 1);
    const sin = tangent * cos;
    matrix[a * (size + 1)] -= tangent * off;
    matrix[b * (size + 1)] += tangent * off;
    matrix[a * size + b] = matrix[b * size + a] = 0;
    for (let other = 0; other < size; other++) {
      const first = vectors[a * size + other];
      vectors[a * size + other] = cos * first - sin * vectors[b * size + other];
      vectors[b * size + other] = sin * first + cos * vectors[b * size + other];
      if (other === a || other === b) continue;
      const withA = matrix[a * size + other];
      const withB = matrix[b * size + other];
      matrix[a * size + other] = matrix[other * size + a] = cos * withA - sin * withB;
      matrix[b * size + other] = matrix[other * size + b] = sin * withA + cos * withB;
    }
  }
}
