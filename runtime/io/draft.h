/* What a mesh file holds, whatever its format: nodes, and elements of any dimension with tags.
 * Readers fill a draft. Only when it is whole is it known which elements are cells and which are
 * facets. */
#ifndef FORMC_IO_DRAFT_H
#define FORMC_IO_DRAFT_H

#include "io/lattice.h"
#include "io/scanner.h"

enum {
    FORMC_SHAPE_COUNT = FORMC_HEXAHEDRON + 1,
    FORMC_MAX_FILE_DEGREE = 3,
    FORMC_MAX_FILE_NODES = 64 /* of one element */
};

#define FORMC_MAX_MESH_FILE ((size_t)1 << (sizeof(size_t) > 4 ? 34 : 30))

/* A file's type of element. */
typedef struct formc_element_kind {
    formc_shape shape;
    int degree;
    int node_count;                       /* in the file: fewer than `size` on serendipity cells */
    int size;                             /* of the complete lattice */
    uint8_t places[FORMC_MAX_FILE_NODES]; /* of the file's nodes in Gmsh's order */
} formc_element_kind;

/* The elements of one shape and degree. */
typedef struct formc_element_block {
    FORMC_ARRAY(formc_index) nodes;    /* [element][node in Gmsh's order]; FORMC_NONE if left out */
    FORMC_ARRAY(formc_global) numbers; /* [element] */
    FORMC_ARRAY(formc_index) tagged;   /* elements, each with one of `tags` */
    FORMC_ARRAY(int) tags;
    bool is_incomplete;
} formc_element_block;

typedef struct formc_draft_name {
    int dim; /* FORMC_NONE if the file does not say */
    int number;
    const char *name;
} formc_draft_name;

typedef struct formc_position {
    double x[FORMC_MAX_DIM];
} formc_position;

/* Starts as {0}. The functions that fill it report failures through the scanner. */
typedef struct formc_draft {
    formc_pool pool;
    FORMC_ARRAY(formc_position) nodes;
    formc_element_block blocks[FORMC_SHAPE_COUNT][FORMC_MAX_FILE_DEGREE + 1];
    FORMC_ARRAY(formc_draft_name) names;
    FORMC_ARRAY(const char *) notes;
    const char *advice; /* the format's usual reason for a file without cells, or NULL */
} formc_draft;

/* Fails on a degree past the limit. A node_count of 0 means all nodes. */
formc_element_kind formc_kind_of(formc_scanner *s, formc_node_order order, formc_shape shape,
                                 int degree, int node_count);

/* For formats whose writers disagree on the order: gives each node of one element that is not a
 * corner the place that it lies nearest to. */
void formc_kind_infer(formc_scanner *s, const formc_draft *draft, const formc_index *nodes,
                      formc_element_kind *kind);

/* How far the nodes of an element lie from their places on the straight cell, in sum. */
double formc_kind_misfit(const formc_draft *draft, const formc_element_kind *kind,
                         const formc_index *nodes);

/* Fails because the file has such elements: "prisms". */
void formc_refuse_elements(formc_scanner *s, const char *elements);

/* False if the scanner has failed, now or before. */
bool formc_draft_check(formc_scanner *s, const formc_draft *draft);

void formc_draft_add_node(formc_scanner *s, formc_draft *draft, formc_position position);

/* Reads a node's coordinates from text. */
void formc_draft_scan_node(formc_scanner *s, formc_draft *draft, int dim);

/* Fails because an element has a node that the file lacks. */
void formc_refuse_node(formc_scanner *s, formc_global element, formc_global node);

/* Reads an element's nodes from text, where the draft's first node has the number `first`. */
void formc_draft_scan_nodes(formc_scanner *s, const formc_draft *draft, formc_global element,
                            formc_global first, int count, formc_index *nodes);

/* `nodes` are indices into the draft's, in the file's order. */
void formc_draft_add_element(formc_scanner *s, formc_draft *draft, const formc_element_kind *kind,
                             formc_global number, const formc_index *nodes);

/* The block of a kind, with room for `count` more elements. NULL after a failure. */
formc_element_block *formc_draft_reserve(formc_scanner *s, formc_draft *draft,
                                         const formc_element_kind *kind, size_t count);

/* Tags the `count` elements of this kind that were added last. */
void formc_draft_tag_last(formc_scanner *s, formc_draft *draft, const formc_element_kind *kind,
                          size_t count, int tag);

static inline void formc_draft_add_tag(formc_scanner *s, formc_draft *draft,
                                       const formc_element_kind *kind, int tag)
{
    formc_draft_tag_last(s, draft, kind, 1, tag);
}

void formc_draft_add_name(formc_scanner *s, formc_draft *draft, int dim, int number,
                          formc_word name);

/* Keeps a remark for the user, unless it has been made. The text must last as long as the draft. */
void formc_draft_add_note(formc_scanner *s, formc_draft *draft, const char *note);

/* Makes the mesh, and uses up the draft's arrays. */
formc_status formc_draft_finish(formc_draft *draft, const char *path, formc_mesh **mesh,
                                formc_error *err);

/* For each of sets[count][stride], whose first `size` items count in any order, the index of the
 * first set that equals it. NULL if memory runs out. */
formc_index *formc_first_equal_sets(formc_pool *pool, const formc_index *sets, size_t count,
                                    int stride, int size);

/* For a draft of several pieces, each with its own nodes, which end before ends[piece]. Where an
 * earlier piece has a node at the very same place, the elements get that one. */
formc_status formc_join_pieces(formc_draft *draft, const size_t *ends, formc_error *err);

/* Adds the nodes that serendipity cells leave out, where the cells' own map puts them. */
formc_status formc_complete_cells(formc_draft *draft, formc_shape shape, int degree,
                                  formc_error *err);

#endif
