/* The list of families, and what a user is told when an element does not exist. */
#include <string.h>

#include "element/family.h"

static const formc_family *const families[] = {
    &formc_lagrange,
    &formc_discontinuous_lagrange,
    &formc_hermite,
    &formc_argyris,
    &formc_bogner_fox_schmit,
    &formc_raviart_thomas,
    &formc_brezzi_douglas_marini,
    &formc_nedelec,
    &formc_crouzeix_raviart,
    &formc_real,
};

enum { FAMILY_COUNT = sizeof families / sizeof families[0] };

const char *formc_family_name(int index)
{
    return index >= 0 && index < FAMILY_COUNT ? families[index]->name : NULL;
}

const formc_family *formc_family_named(const char *name)
{
    for (int i = 0; i < FAMILY_COUNT; i++)
        if (strcmp(families[i]->name, name) == 0)
            return families[i];
    return NULL;
}

formc_element_traits formc_family_traits(const formc_family *family, const formc_cell *cell,
                                         int degree)
{
    formc_element_traits traits = family->traits;
    const bool is_vector =
        traits.mapping == FORMC_CONTRAVARIANT || traits.mapping == FORMC_COVARIANT;
    traits.components = is_vector ? cell->dim : 1;
    traits.polynomial_degree += degree;
    /* The facets of an interval are its vertices, where the cells share derivatives too. */
    if (cell->dim == 1 && traits.mapping == FORMC_TRANSFORMED)
        traits.continuity = traits.derivative_order;
    return traits;
}

static const char *const plurals[] = {"points",         "intervals",  "triangles",
                                      "quadrilaterals", "tetrahedra", "hexahedra"};

typedef struct phrase {
    char text[160];
} phrase;

/* "a, b and c" */
static phrase join(int count, const char *const *words)
{
    phrase joined = {""};
    for (int i = 0; i < count; i++) {
        const size_t length = strlen(joined.text);
        const char *const last = i == count - 1 ? " and " : ", ";
        formc_format(joined.text + length, sizeof joined.text - length, "%s%s", i ? last : "",
                     words[i]);
    }
    return joined;
}

static phrase families_on(unsigned shapes)
{
    const char *names[FAMILY_COUNT];
    int count = 0;
    for (int i = 0; i < FAMILY_COUNT; i++)
        if (families[i]->shapes & shapes)
            names[count++] = families[i]->name;
    return join(count, names);
}

static phrase cells_of(const formc_family *family)
{
    const char *names[FORMC_HEXAHEDRON];
    int count = 0;
    for (int shape = FORMC_INTERVAL; shape <= FORMC_HEXAHEDRON; shape++)
        if (family->shapes & FORMC_ON(shape))
            names[count++] = plurals[shape];
    return join(count, names);
}

static formc_status check_degree(const formc_family *family, formc_shape shape, int degree,
                                 formc_error *err)
{
    const int lowest = family->lowest_degree;
    const int highest =
        shape == FORMC_TETRAHEDRON ? family->highest_degree_on_tetrahedra : family->highest_degree;
    if (degree >= lowest && degree <= highest)
        return FORMC_OK;
    if (family->traits.is_global)
        return formc_fail(err, FORMC_BAD_INPUT, "%s takes no degree: write just '%s'", family->name,
                          family->name);
    if (lowest == highest)
        return formc_fail(err, FORMC_BAD_INPUT,
                          "the degree of %s is limited to %d, not %d: write %s(%d)", family->name,
                          lowest, degree, family->name, lowest);
    const bool means_constants = family == &formc_lagrange && degree == 0;
    return formc_fail(err, FORMC_BAD_INPUT,
                      "the degree of %s on %s must be between %d and %d, not %d%s", family->name,
                      plurals[shape], lowest, highest, degree,
                      means_constants ? ": for piecewise constants write DG(0)" : "");
}

formc_status formc_element_describe(const char *family, formc_shape shape, int degree,
                                    int geometry_degree, formc_element_traits *traits,
                                    formc_error *err)
{
    if (!family || shape < FORMC_INTERVAL || shape > FORMC_HEXAHEDRON)
        return formc_fail(err, FORMC_BAD_CALL, "an element needs a family and the shape of a cell");
    const formc_family *const found = formc_family_named(family);
    if (!found)
        return formc_fail(err, FORMC_BAD_INPUT, "unknown element family '%.80s': there are %s",
                          family, families_on(FORMC_ON_ALL_CELLS).text);
    if (!(found->shapes & FORMC_ON(shape)))
        return formc_fail(err, FORMC_BAD_INPUT,
                          "%s exists only on %s, but the cells are %s: change the mesh, or choose "
                          "from %s",
                          family, cells_of(found).text, plurals[shape],
                          families_on(FORMC_ON(shape)).text);
    FORMC_TRY(check_degree(found, shape, degree, err));
    if (found->traits.mapping == FORMC_TRANSFORMED && geometry_degree > 1)
        return formc_fail(err, FORMC_BAD_INPUT,
                          "%s needs straight cells, but these are curved (their geometry has "
                          "degree %d): use a mesh of order 1, or Lagrange",
                          family, geometry_degree);
    if (traits)
        *traits = formc_family_traits(found, formc_cell_of(shape), degree);
    return FORMC_OK;
}
