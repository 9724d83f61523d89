/* VTK's XML format for unstructured grids. Expat finds the arrays that make the mesh. They are
 * decoded afterwards, since their data may be appended to the XML. */
#include <expat.h>
#include <stdlib.h>
#include <string.h>

#include "base/format.h"
#include "io/readers.h"
#include "io/vtk_grid.h"
#include "io/vtu_binary.h"

/* All arrays together may unpack to this many times the file's size, plus the allowance. */
enum { MAX_INFLATION = 100, INFLATION_ALLOWANCE = 16 << 20, MAX_DEPTH = 100, CHUNK = 1 << 24 };

typedef enum role { POINTS, CONNECTIVITY, OFFSETS, TYPES, TAGS, ROLE_COUNT } role;
typedef enum group { IN_NOTHING, IN_POINTS, IN_CELLS, IN_CELL_DATA, IN_FIELD_DATA } group;
typedef enum storage { AS_TEXT, AS_BASE64, APPENDED } storage;

/* A <DataArray>, not yet decoded. */
typedef struct entry {
    const char *name;
    formc_vtk_type type;
    storage stored;
    int64_t components, offset;
    size_t position; /* in the file */
    long line;
    formc_text content;
} entry;

typedef struct piece {
    int64_t point_count, cell_count;
    int tag_rank;
    entry *arrays[ROLE_COUNT];
} piece;

typedef struct reader {
    formc_scanner *s;
    formc_pool pool;
    XML_Parser parser;
    const char *xml; /* where the parser started */
    formc_vtu_encoding encoding;
    FORMC_ARRAY(piece) pieces;
    FORMC_ARRAY(entry *) fields;
    int depth, open_depth;
    group group;
    entry *open;          /* the array whose content is being read */
    const char *appended; /* the first byte of the appended data */
    size_t budget;
} reader;

/* ---- The XML ---- */

static const char *attribute(const XML_Char **attributes, const char *name, const char *otherwise)
{
    for (; *attributes; attributes += 2)
        if (strcmp(attributes[0], name) == 0)
            return attributes[1];
    return otherwise;
}

/* FORMC_NONE if it is not a count. */
static int64_t count_attribute(const XML_Char **attributes, const char *name, const char *otherwise)
{
    const char *const text = attribute(attributes, name, otherwise);
    formc_scanner s = formc_scanner_of("", (formc_bytes){(char *)text, strlen(text)}, NULL);
    const int64_t count = formc_scan_integer(&s, name);
    return formc_scan_ok(&s) && count >= 0 ? count : FORMC_NONE;
}

/* Moves the scanner to where the parser is, for messages. */
static void follow_parser(reader *r)
{
    const XML_Index index = XML_GetCurrentByteIndex(r->parser);
    if (formc_scan_ok(r->s))
        r->s->at = index >= 0 && index <= r->s->end - r->xml ? r->xml + index : r->s->end;
}

static void stop_on_failure(reader *r)
{
    if (formc_scan_ok(r->s))
        formc_scan_adopt(r->s, formc_pool_check(&r->pool, r->s->err));
    if (!formc_scan_ok(r->s) || r->appended)
        XML_StopParser(r->parser, XML_FALSE);
}

static void start_file(reader *r, const XML_Char **attributes)
{
    const char *const type = attribute(attributes, "type", "");
    const char *const compressor = attribute(attributes, "compressor", "");
    if (strcmp(type, "UnstructuredGrid") != 0)
        formc_scan_fail(
            r->s,
            "the file holds a '%s', where formc reads an UnstructuredGrid: in ParaView, "
            "apply Append Datasets and save a .vtu file",
            formc_word_show(formc_word_of(type)).text);
    if (*compressor && strcmp(compressor, "vtkZLibDataCompressor") != 0)
        formc_scan_fail(r->s, "the file is compressed by %s: save it with ZLib, or uncompressed",
                        formc_word_show(formc_word_of(compressor)).text);
    r->encoding = (formc_vtu_encoding){
        .header_size = strcmp(attribute(attributes, "header_type", ""), "UInt64") == 0 ? 8 : 4,
        .big_endian = strcmp(attribute(attributes, "byte_order", ""), "BigEndian") == 0,
        .compressed = *compressor != '\0'};
}

/* Where an array belongs in its piece, or NULL if the mesh has no use for it. */
static entry **place_in_piece(reader *r, const entry *array)
{
    static const char *const of_cells[] = {
        [CONNECTIVITY] = "connectivity", [OFFSETS] = "offsets", [TYPES] = "types"};
    if (r->pieces.count == 0)
        return NULL;
    piece *const last = &r->pieces.items[r->pieces.count - 1];
    const formc_word name = formc_word_of(array->name);
    if (r->group == IN_POINTS)
        return &last->arrays[POINTS];
    for (role k = CONNECTIVITY; r->group == IN_CELLS && k <= TYPES; k++)
        if (formc_word_is(name, of_cells[k]))
            return &last->arrays[k];
    const int rank = formc_vtk_tag_rank(name, array->type);
    if (r->group != IN_CELL_DATA || array->components != 1 || rank <= last->tag_rank)
        return NULL;
    last->tag_rank = rank;
    return &last->arrays[TAGS];
}

/* VTK takes a count that is missing, empty or 0 for 1, and some writers rely on that. */
static int64_t component_count(const XML_Char **attributes)
{
    const int64_t count = count_attribute(attributes, "NumberOfComponents", "");
    return count > 1 ? count : 1;
}

static void start_array(reader *r, const XML_Char **attributes)
{
    const formc_word format = formc_word_of(attribute(attributes, "format", "ascii"));
    entry array = {.name = attribute(attributes, "Name", ""),
                   .type = formc_vtk_type_named(formc_word_of(attribute(attributes, "type", ""))),
                   .stored = formc_word_is(format, "appended") ? APPENDED
                             : formc_word_is(format, "binary") ? AS_BASE64
                                                               : AS_TEXT,
                   .components = component_count(attributes),
                   .offset = count_attribute(attributes, "offset", ""),
                   .position = (size_t)(r->s->at - r->s->start),
                   .line = (long)XML_GetCurrentLineNumber(r->parser),
                   .content = {.pool = &r->pool}};
    const bool is_field = r->group == IN_FIELD_DATA && array.type.of != FORMC_VTK_REAL;
    entry **const place = place_in_piece(r, &array);
    if (!place && !is_field)
        return;
    array.name = formc_pool_string(&r->pool, array.name);
    r->open = formc_pool_copy(&r->pool, &array, 1, sizeof array);
    r->open_depth = r->depth;
    if (place)
        *place = r->open;
    else
        (void)FORMC_PUSH(&r->pool, &r->fields, r->open);
}

/* What follows need not be XML, so parsing ends here. */
static void start_appended(reader *r, const XML_Char **attributes)
{
    r->encoding.base64 = strcmp(attribute(attributes, "encoding", "base64"), "raw") != 0;
    const char *const mark = memchr(r->s->at, '_', (size_t)(r->s->end - r->s->at));
    r->appended = mark ? mark + 1 : r->s->end;
}

static group group_named(const XML_Char *name)
{
    static const char *const names[] = {[IN_POINTS] = "Points",
                                        [IN_CELLS] = "Cells",
                                        [IN_CELL_DATA] = "CellData",
                                        [IN_FIELD_DATA] = "FieldData"};
    for (group g = IN_POINTS; g <= IN_FIELD_DATA; g++)
        if (strcmp(name, names[g]) == 0)
            return g;
    return IN_NOTHING;
}

static void start_element(void *user, const XML_Char *name, const XML_Char **attributes)
{
    reader *const r = user;
    follow_parser(r);
    if (++r->depth > MAX_DEPTH)
        formc_scan_fail(r->s, "the XML is nested deeper than the limit of %d", MAX_DEPTH);
    else if (r->depth == 1)
        start_file(r, attributes);
    else if (strcmp(name, "Piece") == 0)
        (void)FORMC_PUSH(&r->pool, &r->pieces,
                         (piece){.point_count = count_attribute(attributes, "NumberOfPoints", ""),
                                 .cell_count = count_attribute(attributes, "NumberOfCells", "")});
    else if (strcmp(name, "DataArray") == 0)
        start_array(r, attributes);
    else if (strcmp(name, "AppendedData") == 0)
        start_appended(r, attributes);
    else if (group_named(name) != IN_NOTHING)
        r->group = group_named(name);
    stop_on_failure(r);
}

static void end_element(void *user, const XML_Char *name)
{
    reader *const r = user;
    if (r->depth-- == r->open_depth)
        r->open = NULL;
    if (group_named(name) != IN_NOTHING)
        r->group = IN_NOTHING;
}

static void take_content(void *user, const XML_Char *text, int length)
{
    reader *const r = user;
    if (r->open && r->depth == r->open_depth)
        formc_text_append(&r->open->content, text, (size_t)length);
    stop_on_failure(r);
}

/* Entities are declared only in a document type, so none is ever expanded. One that names
 * another file goes too, since expat would then drop unknown entities in silence. */
static void start_doctype(void *user, const XML_Char *name, const XML_Char *system,
                          const XML_Char *public, int has_declarations)
{
    (void)name, (void)public;
    reader *const r = user;
    follow_parser(r);
    if (has_declarations || system)
        formc_scan_fail(r->s, "the file's DOCTYPE may declare entities, which formc does not "
                              "expand: remove it");
    stop_on_failure(r);
}

static void parse_xml(reader *r)
{
    XML_SetUserData(r->parser, r);
    XML_SetElementHandler(r->parser, start_element, end_element);
    XML_SetCharacterDataHandler(r->parser, take_content);
    XML_SetStartDoctypeDeclHandler(r->parser, start_doctype);
    enum XML_Status outcome = XML_STATUS_OK;
    for (const char *at = r->xml; at < r->s->end && outcome == XML_STATUS_OK;) {
        const int size = r->s->end - at < CHUNK ? (int)(r->s->end - at) : CHUNK;
        outcome = XML_Parse(r->parser, at, size, at + size == r->s->end);
        at += size;
    }
    if (outcome == XML_STATUS_OK || r->appended || !formc_scan_ok(r->s))
        return;
    const enum XML_Error code = XML_GetErrorCode(r->parser);
    follow_parser(r);
    if (code == XML_ERROR_NO_MEMORY)
        formc_scan_adopt(r->s, formc_fail_memory(r->s->err));
    else if (code == XML_ERROR_NO_ELEMENTS || code == XML_ERROR_UNCLOSED_TOKEN)
        formc_scan_fail(r->s, "the file ends before its XML does: it is truncated");
    else
        formc_scan_fail(r->s, "the XML is wrong: %s", XML_ErrorString(code));
}

/* ---- The arrays ---- */

static void decode_binary(reader *r, const entry *from, formc_vtk_array *array)
{
    formc_vtu_encoding encoding = r->encoding;
    formc_word data = {formc_text_string(&from->content), from->content.count};
    if (from->stored == AS_BASE64) {
        encoding.base64 = true;
    } else if (r->appended && from->offset >= 0 && from->offset <= r->s->end - r->appended) {
        data.text = r->appended + from->offset;
        data.length = (size_t)(r->s->end - data.text);
    } else {
        formc_scan_fail(r->s, "the file ends before this array's appended data: it is truncated");
    }
    const formc_bytes bytes = formc_vtu_decode(r->s, &r->pool, encoding, data, &r->budget);
    array->bytes = bytes.items;
    array->count = bytes.size / (size_t)from->type.size;
}

/* `expected` is FORMC_NONE where the length is free. */
static formc_vtk_array decode(reader *r, const entry *from, const char *what, int64_t expected)
{
    formc_vtk_array array = {.big_endian = r->encoding.big_endian};
    if (!from && expected > 0)
        formc_scan_fail(r->s, "a piece of the grid has no array of %s", what);
    if (!from || !formc_scan_ok(r->s))
        return array;
    r->s->at = r->s->start + from->position;
    array.name = formc_word_of(from->name);
    array.type = from->type;
    if (from->type.size == 0) {
        formc_scan_fail(r->s, "the array of %s has no type of number", what);
    } else if (from->stored != AS_TEXT) {
        decode_binary(r, from, &array);
    } else if (from->content.items) {
        formc_scanner text = formc_scanner_of(
            r->s->path, (formc_bytes){from->content.items, from->content.count}, r->s->err);
        text.lines_before = from->line - 1;
        formc_vtk_scan_array(&text, &r->pool, SIZE_MAX, &array);
        formc_scan_adopt(r->s, text.status);
    }
    if (expected != FORMC_NONE && array.count != (size_t)expected)
        formc_scan_fail(r->s, "the array of %s has %zu numbers, where the piece announces %lld",
                        what, array.count, (long long)expected);
    return array;
}

static void add_piece(reader *r, formc_draft *draft, const piece *p, formc_vtk_grid *grid)
{
    const int64_t axes = p->arrays[POINTS] ? p->arrays[POINTS]->components : FORMC_MAX_DIM;
    if (p->point_count < 0 || p->cell_count < 0 || axes > FORMC_MAX_DIM) {
        formc_scan_fail(r->s, "a piece needs its NumberOfPoints and NumberOfCells, and points "
                              "with at most 3 components");
        return;
    }
    grid->point_size = (int)axes;
    grid->points = decode(r, p->arrays[POINTS], "points", p->point_count * axes);
    grid->tags = decode(r, p->arrays[TAGS], "tags", FORMC_NONE);
    grid->types = decode(r, p->arrays[TYPES], "types", p->cell_count);
    grid->ends = decode(r, p->arrays[OFFSETS], "offsets", p->cell_count);
    grid->connectivity = decode(r, p->arrays[CONNECTIVITY], "connectivity", FORMC_NONE);
    if (formc_scan_ok(r->s))
        formc_vtk_add_grid(r->s, draft, grid);
}

static void add_pieces(reader *r, formc_draft *draft, formc_vtk_grid *grid)
{
    size_t *const ends = FORMC_NEW(&r->pool, size_t, r->pieces.count);
    if (!ends)
        formc_scan_adopt(r->s, formc_fail_memory(r->s->err));
    for (size_t i = 0; ends && i < r->pieces.count && formc_scan_ok(r->s); i++) {
        add_piece(r, draft, &r->pieces.items[i], grid);
        ends[i] = draft->nodes.count;
    }
    if (ends && r->pieces.count > 1 && formc_scan_ok(r->s))
        formc_scan_adopt(r->s, formc_join_pieces(draft, ends, r->s->err));
}

bool formc_is_vtu(formc_scanner s)
{
    return formc_scan_peek(&s) == '<' && strstr(s.at, "<VTKFile");
}

void formc_read_vtu(formc_scanner *s, formc_draft *draft)
{
    formc_scan_peek(s);
    /* Text has been decoded already, whatever encoding it declares. */
    reader r = {.s = s,
                .parser = XML_ParserCreate(s->is_binary ? NULL : "UTF-8"),
                .xml = s->at,
                .budget = MAX_INFLATION * (size_t)(s->end - s->start) + INFLATION_ALLOWANCE};
    s->is_binary = false; /* messages point into the XML */
    if (!r.parser) {
        formc_scan_adopt(s, formc_fail_memory(s->err));
        return;
    }
    parse_xml(&r);
    XML_ParserFree(r.parser);

    formc_vtk_grid grid = {0};
    for (size_t i = 0; i < r.fields.count && formc_scan_ok(s); i++) {
        const formc_vtk_array array = decode(&r, r.fields.items[i], "field data", FORMC_NONE);
        formc_vtk_take_field(s, draft, &array, (size_t)r.fields.items[i]->components, &grid);
    }
    add_pieces(&r, draft, &grid);
    formc_pool_free(&r.pool);
}
