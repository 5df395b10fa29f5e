import type { Sheet, Sign } from '../../../kernels/reference/mesh/sign.ts';
import type { Surface } from '../../../kernels/reference/mesh/surface.ts';
import { forget } from '../../../kernels/runtime/call-scope.ts';
import { hasSides, NO_SIDES, type Signed } from '../arguments.ts';
import { orient } from './orient.ts';
import { pseudonormalsOf } from './pseudonormals.ts';
import { opennessOf, solidOf, type MeshCounts, type RepairedSolid } from './solid.ts';

export interface MeshReport extends MeshCounts {
  /** Why `signed: true` is doubtful on this mesh, and what to do. Empty if it is not. */
  warnings: string[];
}

/** Above this, a mesh is mostly open. Half a sphere is about here. */
const MOST_OPENNESS = 0.5;
/** Bounds both the memory and the noise when a program meets thousands of open meshes. */
const MAX_WARNINGS_SHOWN = 100;
const warningsShown = new Set<string>();

/** What the signs of one mesh need. Each part is made when it is first asked for. */
export class Inside {
  #solid: RepairedSolid | undefined;
  #sheet: Sheet | undefined;
  #warnings: string[] | undefined;

  /** `pieces` are those of a union, whose build has made the solid. */
  constructor(
    private readonly mesh: Surface,
    private readonly pieces?: Surface,
    solid?: RepairedSolid,
  ) {
    this.#solid = solid;
  }

  get solid(): RepairedSolid {
    return (this.#solid ??= solidOf(this.mesh, orient(this.mesh)));
  }

  get warnings(): readonly string[] {
    if (!hasSides(this.mesh)) return [NO_SIDES];
    return (this.#warnings ??=
      opennessOf(this.mesh, this.solid) > MOST_OPENNESS ? [this.mostlyOpen()] : []);
  }

  report(): MeshReport {
    const none = { openEdges: 0, flippedFaces: 0, doubledFaces: 0 };
    return { ...(hasSides(this.mesh) ? this.solid.counts : none), warnings: [...this.warnings] };
  }

  /** A mesh that moves, or is built again, gives the same warning, so that is printed only once. */
  signFor(signed: Signed): Sign<Surface> | undefined {
    if (!signed) return undefined;
    // Pieces do not share their cut edges, but behind a solid's outer surface is its inside.
    if (signed === 'side' && !(this.pieces && this.warnings.length === 0)) {
      const sheet = this.pieces ?? this.mesh;
      return (this.#sheet ??= { pseudonormals: pseudonormalsOf(sheet, orient(sheet)) });
    }
    for (const warning of this.warnings) {
      if (warningsShown.has(warning) || warningsShown.size === MAX_WARNINGS_SHOWN) continue;
      warningsShown.add(warning);
      console.warn(`tfjs-smooth-distance: ${warning}`);
    }
    return this.solid;
  }

  /** Frees the engine's copies. */
  forget(): void {
    for (const owner of [this.#solid?.faces, this.#solid?.caps, this.#sheet]) {
      if (owner) forget(owner);
    }
  }

  private mostlyOpen(): string {
    const { openEdges, doubledFaces } = this.solid.counts;
    const [faces, edges] = this.mesh.dimension === 3 ? ['faces', 'edges'] : ['segments', 'ends'];
    const doubled = doubledFaces > 0 ? `, doubled: ${doubledFaces}` : '';
    return (
      `The mesh is mostly open (${faces}: ${this.mesh.order.length}${doubled}, open ${edges}: ` +
      `${openEdges}), so signed: true finds little or no inside. For a sheet such as terrain, ` +
      `use signed: 'side'. For a solid, close its holes.`
    );
  }
}
