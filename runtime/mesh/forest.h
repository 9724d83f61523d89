/* The binary trees that bisection grows from the cells of an initial mesh.
 *
 * Tetrahedra are marked as by Arnold, Mukherjee and Pouly (2000): each face has a marked edge, on
 * which its two cells agree, and the cell is cut at the edge that two of its faces mark. At first
 * the longest edges are marked. Faces and triangles then follow newest-vertex bisection. From any
 * conforming mesh, the descendants have finitely many shapes, and closing a mesh comes to an end.
 */
#ifndef FORMC_MESH_FOREST_H
#define FORMC_MESH_FOREST_H

#include "mesh/mesh.h"

enum { FORMC_SIMPLEX_CORNERS = FORMC_MAX_DIM + 1 };

typedef struct formc_simplex {
    formc_index points[FORMC_SIMPLEX_CORNERS];
    formc_index root;
    formc_index children; /* the first of the two, or 0 in a leaf */
    uint16_t depth;
    uint8_t ends[2];                           /* the corners of the edge at which it is cut */
    uint8_t peaks[FORMC_SIMPLEX_CORNERS];      /* [face]: its corner opposite its marked edge */
    uint8_t facet_sets[FORMC_SIMPLEX_CORNERS]; /* [corner]: the facets of the root that it is on */
    bool is_flagged;
} formc_simplex;

/* Where a simplex's corners lie in its root's reference cell. */
typedef struct formc_placement {
    double corners[FORMC_SIMPLEX_CORNERS][FORMC_MAX_DIM];
} formc_placement;

typedef struct formc_edge {
    formc_index low, high;
} formc_edge;

typedef struct formc_recent_cut {
    formc_edge edge;
    formc_index middle;
} formc_recent_cut;

/* The points are the initial mesh's vertices, and then the middles of the cut edges. */
typedef struct formc_forest {
    const formc_mesh *initial;
    formc_pool *pool;
    formc_index leaf_count;
    FORMC_ARRAY(formc_simplex) simplices;    /* the roots come first */
    FORMC_ARRAY(formc_placement) placements; /* [simplex]; none if the cells are straight */
    FORMC_ARRAY(double) coordinates;         /* [point][dim] */
    FORMC_ARRAY(formc_edge) cut_edges;
    formc_index *cut_table; /* a hash table of the cut edges: 1 more than an index, or 0 */
    int table_bits;
    formc_recent_cut *recent_cuts;
} formc_forest;

/* A forest of roots alone. */
formc_status formc_forest_create(formc_pool *pool, const formc_mesh *initial, formc_forest *forest,
                                 formc_error *err);

/* Gives a leaf its two children. */
formc_status formc_forest_split(formc_forest *forest, formc_index leaf, formc_error *err);

/* The same for a simplex that an earlier forest has split, and so needs no checks. */
formc_status formc_forest_split_again(formc_forest *forest, formc_index leaf, formc_error *err);

/* Whether the edge between two of a simplex's corners is cut. */
bool formc_forest_is_cut(const formc_forest *forest, const formc_simplex *simplex, int i, int j);

/* Splits as few leaves as it takes to leave no hanging node. No leaf has one of the first `settled`
 * cut edges. */
formc_status formc_forest_close(formc_forest *forest, size_t settled, formc_error *err);

#endif
