/* Medit's .mesh format, as text: keywords, each followed by a count and that many rows. A row ends
 * in a reference, which is its tag. */
#include <string.h>

#include "io/readers.h"

static const struct {
    const char *keyword;
    formc_shape shape;
    int degree;
} element_sections[] = {
    {"Edges", FORMC_INTERVAL, 1},
    {"EdgesP2", FORMC_INTERVAL, 2},
    {"EdgesP3", FORMC_INTERVAL, 3},
    {"EdgesP4", FORMC_INTERVAL, 4},
    {"Triangles", FORMC_TRIANGLE, 1},
    {"TrianglesP2", FORMC_TRIANGLE, 2},
    {"TrianglesP3", FORMC_TRIANGLE, 3},
    {"TrianglesP4", FORMC_TRIANGLE, 4},
    {"Quadrilaterals", FORMC_QUADRILATERAL, 1},
    {"Quadrangles", FORMC_QUADRILATERAL, 1},
    {"QuadrilateralsQ2", FORMC_QUADRILATERAL, 2},
    {"QuadrilateralsQ3", FORMC_QUADRILATERAL, 3},
    {"QuadrilateralsQ4", FORMC_QUADRILATERAL, 4},
    {"Tetrahedra", FORMC_TETRAHEDRON, 1},
    {"Tetrahedrons", FORMC_TETRAHEDRON, 1},
    {"TetrahedraP2", FORMC_TETRAHEDRON, 2},
    {"TetrahedraP3", FORMC_TETRAHEDRON, 3},
    {"TetrahedraP4", FORMC_TETRAHEDRON, 4},
    {"Hexahedra", FORMC_HEXAHEDRON, 1},
    {"Hexaedra", FORMC_HEXAHEDRON, 1},
    {"HexahedraQ2", FORMC_HEXAHEDRON, 2},
    {"HexahedraQ3", FORMC_HEXAHEDRON, 3},
    {"HexahedraQ4", FORMC_HEXAHEDRON, 4},
};

static bool is_letter(char c)
{
    return (c >= 'A' && c <= 'Z') || (c >= 'a' && c <= 'z');
}

static bool starts_with(formc_word word, const char *start)
{
    return word.length >= strlen(start) &&
           formc_word_is((formc_word){word.text, strlen(start)}, start);
}

static void read_vertices(formc_scanner *s, formc_draft *draft, int dim)
{
    if (dim < 1 || dim > FORMC_MAX_DIM)
        formc_scan_fail(s, "the vertices need a Dimension of 1, 2 or 3");
    const size_t count = formc_scan_count(s, "vertices");
    /* Some versions of Gmsh announce two coordinates and write three. */
    if (count > 0 && dim == 2 && formc_scan_columns(s) == 4)
        dim = 3;
    for (size_t i = 0; i < count && formc_scan_ok(s); i++) {
        formc_draft_scan_node(s, draft, dim);
        formc_scan_real(s, "a vertex's reference");
    }
}

static size_t words_before_keyword(formc_scanner s)
{
    size_t count = 0;
    for (; !is_letter(formc_scan_peek(&s)) && s.at < s.end; count++)
        formc_scan_word(&s);
    return count;
}

/* Gmsh lists curved elements under the keywords of straight ones. Only the rows' length tells. */
static formc_element_kind kind_of_rows(formc_scanner *s, formc_shape shape, int degree, size_t rows)
{
    enum { HIGHEST_NAMED_DEGREE = 10 };
    const int nodes = formc_scan_columns(s) - 1;
    const bool is_longer = degree == 1 && nodes > formc_lattice_size(shape, 1) &&
                           words_before_keyword(*s) == rows * ((size_t)nodes + 1);
    for (int k = 2; is_longer && k <= HIGHEST_NAMED_DEGREE; k++)
        if (nodes == formc_lattice_size(shape, k) || nodes == formc_lattice_edge_size(shape, k))
            return formc_kind_of(s, FORMC_ORDER_VTK, shape, k, nodes);
    return formc_kind_of(s, FORMC_ORDER_VTK, shape, degree, 0);
}

static void read_elements(formc_scanner *s, formc_draft *draft, formc_shape shape, int degree)
{
    const formc_global count = (formc_global)formc_scan_count(s, "elements");
    formc_element_kind kind = kind_of_rows(s, shape, degree, (size_t)count);
    const bool order_varies = kind.degree > 2 || (kind.degree == 2 && shape == FORMC_HEXAHEDRON);
    for (formc_global number = 1; number <= count && formc_scan_ok(s); number++) {
        formc_index nodes[FORMC_MAX_FILE_NODES];
        formc_draft_scan_nodes(s, draft, number, 1, kind.node_count, nodes);
        if (number == 1 && order_varies)
            formc_kind_infer(s, draft, nodes, &kind);
        formc_draft_add_element(s, draft, &kind, number, nodes);
        formc_draft_add_tag(s, draft, &kind, formc_scan_int(s, "an element's reference"));
    }
}

/* Without these sections the mesh would cover another domain. */
static void refuse_if_needed(formc_scanner *s, formc_word keyword)
{
    static const struct {
        const char *keyword, *elements;
    } others[] = {{"Prisms", "prisms"},        {"Pentahedra", "prisms"},
                  {"Pyramids", "pyramids"},    {"Polygons", "polygons"},
                  {"Polyhedra", "polyhedra"},  {"BoundaryPolygon", "polygons"},
                  {"InnerPolygon", "polygons"}};
    for (size_t i = 0; i < sizeof others / sizeof *others; i++)
        if (starts_with(keyword, others[i].keyword) && formc_scan_count(s, "elements") > 0)
            formc_refuse_elements(s, others[i].elements);
    if ((starts_with(keyword, "ExtraVerticesAt") && formc_scan_count(s, "elements") > 0) ||
        (formc_word_is(keyword, "BezierBasis") && formc_scan_int(s, "0 or 1") != 0))
        formc_scan_fail(s,
                        "curved cells given by %s are not supported: save their nodes as points "
                        "of the cells, in sections such as TrianglesP2",
                        formc_word_show(keyword).text);
}

/* Each is a line of free text, whose words are not keywords. */
static void skip_comments(formc_scanner *s)
{
    size_t lines = formc_scan_count(s, "comments") + 1;
    while (lines-- > 0)
        formc_scan_line(s);
}

static void skip_section(formc_scanner *s, formc_draft *draft, formc_word keyword)
{
    refuse_if_needed(s, keyword);
    if (formc_word_is(keyword, "Comments"))
        skip_comments(s);
    if (memmem(keyword.text, keyword.length, "Ordering", strlen("Ordering")))
        formc_scan_fail(s, "a file's own order of nodes (%s) is not supported: save it without",
                        formc_word_show(keyword).text);
    if (starts_with(keyword, "Periodic"))
        formc_draft_add_note(s, draft,
                             "the file's periodic sections are ignored: its periodic sides are "
                             "ordinary boundaries");
    while (!is_letter(formc_scan_peek(s)) && s->at < s->end) {
        if (*s->at == '"')
            formc_scan_line(s);
        else
            formc_scan_word(s);
    }
}

static bool read_element_section(formc_scanner *s, formc_draft *draft, formc_word keyword)
{
    for (size_t i = 0; i < sizeof element_sections / sizeof *element_sections; i++) {
        if (formc_word_is(keyword, element_sections[i].keyword)) {
            read_elements(s, draft, element_sections[i].shape, element_sections[i].degree);
            return true;
        }
    }
    return false;
}

bool formc_is_medit(formc_scanner s)
{
    s.has_comments = true;
    return formc_scan_keyword(&s, "MeshVersionFormatted") || formc_scan_keyword(&s, "Dimension");
}

/* Sections may come in any order, so each pass picks its own. */
typedef enum pass { FOR_DIMENSION, FOR_VERTICES, FOR_ELEMENTS } pass;

static void read_pass(formc_scanner *s, formc_draft *draft, pass wanted, int *dim)
{
    while (formc_scan_peek(s) && !formc_scan_keyword(s, "End")) {
        if (!is_letter(*s->at))
            formc_scan_expected(s, "a keyword after as many rows as were announced");
        const formc_word keyword = formc_scan_word(s);
        if (wanted == FOR_DIMENSION && formc_word_is(keyword, "Dimension")) {
            *dim = formc_scan_int(s, "the dimension");
            return;
        }
        if (wanted == FOR_VERTICES && formc_word_is(keyword, "Vertices"))
            read_vertices(s, draft, *dim);
        else if (wanted != FOR_ELEMENTS || !read_element_section(s, draft, keyword))
            skip_section(s, draft, keyword);
    }
}

void formc_read_medit(formc_scanner *s, formc_draft *draft)
{
    s->has_comments = true;
    const char *const start = s->at;
    int dim = 0;
    for (pass wanted = FOR_DIMENSION; wanted <= FOR_ELEMENTS && formc_scan_ok(s); wanted++) {
        s->at = start;
        read_pass(s, draft, wanted, &dim);
    }
}
