#include "problem/names.h"

#include <string.h>

#include "base/decode.h"
#include "base/format.h"

static int count_of(const formc_module *module, formc_named kind)
{
    const int counts[] = {module->constant_count, module->extern_count, module->space_count,
                          module->field_count,    module->form_count,   module->statement_count,
                          module->statement_count};
    return counts[kind];
}

/* NULL if that item has no name, or is not of this kind. */
static const char *name_of(const formc_module *module, formc_named kind, int i)
{
    switch (kind) {
    case FORMC_NAMED_CONSTANT:
        return module->constants[i]->name;
    case FORMC_NAMED_EXTERN:
        return module->externs[i]->name;
    case FORMC_NAMED_SPACE:
        return module->spaces[i]->name;
    case FORMC_NAMED_FIELD:
        return module->fields[i]->is_rate ? NULL : module->fields[i]->name;
    case FORMC_NAMED_FORM:
        return module->forms[i]->name;
    default:
        break;
    }
    const formc_statement_kind found = module->statements[i]->kind;
    const bool fits = kind == FORMC_NAMED_CLEMENT
                          ? found == FORMC_CLEMENT
                          : found == FORMC_REPORT || found == FORMC_ESTIMATE;
    return fits ? module->statements[i]->name : NULL;
}

const char *formc_nth_name(const formc_module *module, formc_named kind, int place)
{
    for (int i = 0; i < count_of(module, kind); i++) {
        const char *const name = name_of(module, kind, i);
        if (name && place-- == 0)
            return name;
    }
    return NULL;
}

static formc_status fail_unknown(const formc_module *module, formc_named kind, const char *name,
                                 formc_error *err)
{
    static const char *const nouns[] = {"constant", "extern", "space",          "field",
                                        "form",     "report", "'clement' field"};
    formc_pool pool = {0};
    formc_text known = {.pool = &pool};
    for (int i = 0; i < count_of(module, kind); i++)
        if (name_of(module, kind, i))
            formc_text_print(&known, "%s'%s'", known.count ? ", " : "", name_of(module, kind, i));
    formc_error_set(err, FORMC_BAD_CALL, FORMC_NOWHERE, "%s has no %s '%s'%s%s",
                    formc_show(module->name).text, nouns[kind], formc_show(name).text,
                    known.count ? ": it has " : "", formc_text_string(&known));
    formc_pool_free(&pool);
    return FORMC_BAD_CALL;
}

formc_status formc_look_up(const formc_module *module, formc_named kind, const char *name,
                           int *index, formc_error *err)
{
    if (!name)
        return formc_fail(err, FORMC_BAD_CALL, "the name is NULL");
    for (*index = 0; *index < count_of(module, kind); ++*index) {
        const char *const candidate = name_of(module, kind, *index);
        if (candidate && strcmp(candidate, name) == 0)
            return FORMC_OK;
    }
    return fail_unknown(module, kind, name, err);
}

int formc_place_of_unknown(const formc_problem_descriptor *problem, int field)
{
    for (int k = 0; k < problem->unknowns.count; k++)
        if (problem->unknowns.items[k] == field)
            return k;
    return FORMC_NONE;
}

formc_status formc_look_up_unknown(const formc_module *module, const char *name, int *statement,
                                   int *place, formc_error *err)
{
    int field = 0;
    FORMC_TRY(formc_look_up(module, FORMC_NAMED_FIELD, name, &field, err));
    for (*statement = 0; *statement < module->statement_count; ++*statement) {
        const formc_statement_descriptor *const find = module->statements[*statement];
        *place =
            find->kind == FORMC_FIND ? formc_place_of_unknown(find->problem, field) : FORMC_NONE;
        if (*place != FORMC_NONE)
            return FORMC_OK;
    }
    return formc_fail(err, FORMC_BAD_CALL, "the field '%s' is not an unknown of any 'find'", name);
}
