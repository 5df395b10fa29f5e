/** The tables of a face tree, which both kinds of kernel read. The SIMD kernels import this file too. */

// A face in tree order. Its corners are turned so that the first two span its longest edge, the base.
// A segment repeats its first corner as the third.
export const FACE_CORNERS = 0;
export const FACE_ROW = 3;
/** Which of the caller's corners comes first. */
export const FACE_TURN = 4;
export const FACE_STRIDE = 5;

// A face's own axes, and its outline in them. A leaf has one line for each entry, with a lane for
// each face. The apex stands `HEIGHT` above the base, with `LEFT` and `RIGHT` of it on either side.
export const ORIGIN = 0;
export const ALONG = 3;
/** In 2-D this is the normal. */
export const ACROSS = 6;
export const NORMAL = 9;
export const LEFT = 12;
export const RIGHT = 13;
export const HEIGHT = 14;
/** A squared distance up to this is the rounding of the axes, and counts as 0. */
export const TOUCH = 15;
export const FRAME_LINES = 16;

// The boxes of nodes 4i to 4i + 3 lie together: for each axis, their low ends and then their high ends.
export const BOX_LOW = 0;
export const BOX_HIGH = 4;
export const BOX_AXIS_STRIDE = 8;

// How a node of caps looks from afar: its centre of area c, ∫n dA, and a bound on ∫|y − c| dA.
export const CENTER = 0;
export const DIPOLE = 3;
export const SPREAD = 6;
/** A bound on the term after the dipole, at a distance of 1. */
export const SKEW = 7;
/** ∫|y − c|² dA */
export const INERTIA = 8;
export const MOMENT_STRIDE = 9;

/**
 * A mesh is scaled by a power of two, until its largest coordinate is about 2¹²⁸. A query beyond 2²⁵⁶
 * is pulled in to there. Cubes of lengths then have room both ways.
 */
export const MESH_REACH = 3.402823669209385e38;
export const QUERY_REACH = 1.157920892373162e77;
/** Where empty boxes and spare lanes lie. Its square is finite. */
export const NOWHERE = 1e140;
/** Keeps a divisor or a bound above 0. */
export const TINY = 1e-300;
/** A search looks this much further than it must, to be safe from rounding. */
export const SEARCH_SLACK = 1.00000001;

/** A leaf's box is grown by this share of its coordinates, which covers the rounding of its frames. */
export const BOX_PADDING = 3e-14;
/** How far rounding can move a face in its own axes, as a share of its base. */
export const FRAME_ROUNDING = 2e-15;
/** Two axes whose dot product is above this are made square again. */
export const MOST_LEAN = 1e-15;
/** Below this, a sum of squares has lost digits. */
export const LEAST_SQUARE = 1e-290;
