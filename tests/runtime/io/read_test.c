/* Small files written by hand: what they hold, and why the wrong ones are refused. */
#include "io/readers.h"
#include "meshes.h"
#include "support/allocation.h"

#define MSH2 "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n"
#define NODES "$Nodes\n4\n1 0 0 0\n2 2 0 0\n3 2 1 0\n4 0 1 0\n$EndNodes\n"
#define ELEMENTS(rows) "$Elements\n" rows "$EndElements\n"
#define MSH4 "$MeshFormat\n4.1 0 8\n$EndMeshFormat\n"
#define NODES4 "$Nodes\n1 3 1 3\n2 9 0 3\n1 2 3\n0 0 0\n4 0 0\n0 3 0\n$EndNodes\n"
#define TRIANGLE4 NODES4 ELEMENTS("1 1 1 1\n2 9 2 1\n1 1 2 3\n")
#define VTK "# vtk DataFile Version 3.0\n\nASCII\nDATASET "
#define POINTS "POINTS 4 float\n0 0 0 2 0 0 2 1 0 0 1 0\n"
#define VTU(attributes, points, type)                                                              \
    "<VTKFile type='UnstructuredGrid' " attributes "><UnstructuredGrid>\n"                         \
    "<Piece NumberOfPoints='4' NumberOfCells='1'><Points>\n"                                       \
    "<DataArray type='Float32' NumberOfComponents='3' " points "</DataArray></Points><Cells>\n"    \
    "<DataArray type='Int32' Name='connectivity'>0 1 3 2</DataArray>\n"                            \
    "<DataArray type='Int32' Name='offsets'>4</DataArray>\n"                                       \
    "<DataArray type='UInt8' Name='types'>" type "</DataArray>\n"                                  \
    "</Cells></Piece></UnstructuredGrid></VTKFile>"
#define TRIANGLE_PIECE(points)                                                                     \
    "<Piece NumberOfPoints='3' NumberOfCells='1'><Points>"                                         \
    "<DataArray type='Float32' NumberOfComponents='3'>" points "</DataArray></Points><Cells>\n"    \
    "<DataArray type='Int32' Name='connectivity'>0 1 2</DataArray>\n"                              \
    "<DataArray type='Int32' Name='offsets'>3</DataArray>\n"                                       \
    "<DataArray type='UInt8' Name='types'>5</DataArray></Cells></Piece>\n"
#define VTU_POINTS ">0 0 0 2 0 0 2 1 0 0 1 0"

typedef struct sample {
    const char *text, *outcome;
} sample;

static const sample good[] = {
    /* gaps, an unused node, a constant z, both orientations, repeats for groups, an inner facet */
    {"made by hand\n$Comments\n$Nodes\n$EndComments\n" MSH2
     "$PhysicalNames\n3\n1 1 \"a \"b\" c\"\n2 5 \"pl\xE4tte\"\n0 5 \"point\"\n$EndPhysicalNames\n"
     "$Nodes\n5\n10 0 0 3\n70000000000 2 0 3\n31 2 1 3\n4 0 1 3\n55 9 9 9\n$EndNodes\n" ELEMENTS(
         "6\n1 15 2 5 1 55\n2 1 2 -1 1 4 10\n3 1 2 2 1 10 31\n4 2 2 5 1 10 70000000000 31\n"
         "5 2 3 5 2 1 10 4 31\n6 2 2 6 1 31 10 70000000000\n"),
     "2 triangles, 2 within 6; cells 5 \"plätte\" 2; cells 6 1; facets 1 \"a \"b\" c\" 1; "
     "facets 2 2.23606798"},
    {MSH2 NODES ELEMENTS("1\n1 3 0 1 2 3 4\n") "$Periodic\n0\n$EndPeriodic",
     "1 quadrilaterals, 2 within 6; note: the file's $Periodic section is ignored: its periodic "
     "sides are ordinary boundaries"},
    {"$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$Entities\n0 0 1 0\n9 0 0 0 1 1 0 2 4 -8 0\n"
     "$EndEntities\n$Nodes\n1 3 1 3\n2 9 0 3\n3 1 2\n1e-60 1e-60 5\n3e-60 1e-60 5\n1e-60 2e-60 5\n"
     "$EndNodes\n" ELEMENTS("1 1 1 1\n2 9 2 1\n1 1 2 3\n"),
     "1 triangles, 1e-120 within 5.23606798e-60; cells 4 1e-120; cells 8 1e-120"},
    {"# a comment\nMeshVersionFormatted 1\nDimension\n2\nIdentifier\n\"Triangles 9\"\nVertices 4\n"
     "0 0 1\n2 0 1 # here too\n2 1 1\n0 1 1\nCorners 1 1\nEdges 1\n1 2 3\nTriangles 2\n1 2 3 0\n"
     "1 3 4 1\nEnd\n",
     "2 triangles, 2 within 6; cells 0 1; cells 1 1; facets 3 2"},
    {"MeshVersionFormatted 2\nDimension 2\nVertices 6\n0 0 0\n1 0 0\n0 1 0\n.4 0 0\n.5 .5 0\n"
     "0 .5 0\nTrianglesP2 1\n1 2 3 4 5 6 1\n",
     "1 triangles, 0.5 within 3.41421356; cells 1 0.5"},
    {"MeshVersionFormatted 2\nTriangles 1\n1 2 3 4\nVertices 3\n0 0 0\n4 0 0\n0 3 0\nDimension 2\n",
     "1 triangles, 6 within 12; cells 4 6"},
    /* two rows to a line are as long as one of a quadratic cell */
    {"Dimension 2 Vertices 6 0 0 0 1 0 0 2 0 0 0 1 0 1 1 0 2 1 0\nQuadrilaterals 2\n"
     "1 2 5 4 1 2 3 6 5 1\n",
     "2 quadrilaterals, 2 within 6; cells 1 2"},
    {MSH2
     "$PhysicalNames\n1\n2 5 \"a\"\n$EndPhysicalNames\n" NODES ELEMENTS("1\n1 3 2 0 1 1 2 3 4\n"),
     "1 quadrilaterals, 2 within 6; note: the file names physical groups, but no element is in "
     "one, so the mesh has no tags. Gmsh drops them from version 2 with -save_all or "
     "Mesh.SaveAll: leave that out, or save version 4.1"},
    /* three parameters to a node inside a volume */
    {"$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$Nodes\n1 4 1 4\n3 1 1 4\n1 2 3 4\n0 0 0 7 7 7\n"
     "6 0 0 7 7 7\n0 1 0 7 7 7\n0 0 1 7 7 7\n$EndNodes\n" ELEMENTS("1 1 1 1\n3 1 4 1\n1 1 2 3 4\n"),
     "1 tetrahedrons, 1 within 10.7720019"},
    /* the one side of a solid that was given a physical group */
    {MSH4 "$Entities\n0 0 1 1\n9 0 0 0 1 1 0 1 4 0\n1 0 0 0 1 1 1 0 0\n$EndEntities\n" TRIANGLE4,
     "1 triangles, 6 within 12; cells 4 6; note: the file's geometry is 3D, but its mesh is only "
     "2D. If the geometry has physical groups, Gmsh saves only their elements: the domain needs a "
     "Physical Surface or Physical Volume too, and meshing with -2 or -3"},
    {VTK "POLYDATA\nFIELD f 1\n%C3%A4%20b%2 1 2 int\n4 2\n" POINTS "POLYGONS 1 5\n4 0 1 2 3\n"
         "CELL_DATA 1\nSCALARS cell%20tag int\n4\n",
     "1 quadrilaterals, 2 within 6; cells 4 \"ä b%2\" 2"},
    {"4 2 1\n0 0 1\n2 0 1\n2 1 1\n0 1 1\n1 2 3 0\n1 3 4 7\n4 1 2\n",
     "2 triangles, 2 within 6; cells 0 1; cells 7 1; facets 2 1"},
    {"4 1 1\n0 0 0 1\n6 0 0 1\n0 1 0 1\n0 0 1 1\n1 2 3 4 9\n1 2 3 5\n",
     "1 tetrahedrons, 1 within 10.7720019; cells 9 1; facets 5 3"},
    {VTK "POLYDATA\n" POINTS "LINES 1 4\n3 0 1 2\nPOLYGONS 2 8\n3 0 1 2\n3 0 2 3\nPOINT_DATA 4\n"
         "COLOR_SCALARS c 1\n0 .5 1 1\nCELL_DATA 3\nVECTORS v float\n0 0 0 0 0 0 nan 0 0\n"
         "SCALARS zone int\nLOOKUP_TABLE default\n4 1 2\n",
     "2 triangles, 2 within 6; cells 1 1; cells 2 1; facets 4 3; note: the cell array 'zone' is "
     "taken as the tags"},
    {"<?xml version='1.0' encoding='UTF-16'?>" VTU("", VTU_POINTS, "8"),
     "1 quadrilaterals, 2 within 6"},
    /* two pieces, and a third that repeats the first's cell, as a ghost does */
    {"<VTKFile type='UnstructuredGrid'><UnstructuredGrid>" TRIANGLE_PIECE("0 0 0 2 0 0 2 1 0")
         TRIANGLE_PIECE("2 1 0 0 1 0 -0 0 0")
             TRIANGLE_PIECE("2 0 0 2 1 0 0 0 0") "</UnstructuredGrid></VTKFile>",
     "2 triangles, 2 within 6"},
    {"Dimension 2\nBezierBasis 0\nVertices 3\n0 0 0\n4 0 0\n0 3 0\nTriangles 1\n1 2 3 4\nPolygons "
     "0\n"
     "Comments\n2\nno Prisms here\nthe end\nEdges 1\n1 2 7\n",
     "1 triangles, 6 within 12; cells 4 6; facets 7 4"},
};

TEST_EACH(a_file_gives_its_mesh_whatever_its_name, COUNT(good))
{
    ck_assert_str_eq(summary_of(read_mesh(test_write("mesh.txt", good[_i].text))),
                     good[_i].outcome);
}

TEST_EACH(an_editors_habits_change_nothing, COUNT(good))
{
    const char *const clean = summary_of(read_mesh(test_write("clean", good[_i].text)));
    const char *const habits[] = {"sed 's/$/\\r/'",
                                  "tr '\\n' '\\r'",
                                  "sed 's/$/ \\t/'",
                                  "iconv -f latin1 -t utf-16",
                                  "iconv -f latin1 -t utf-16be",
                                  "sed '1s/^/\\xEF\\xBB\\xBF/'"};
    for (int i = 0; i < COUNT(habits); i++) {
        test_succeeded(test_shell("LC_ALL=C %s < clean > saved", habits[i]));
        ck_assert_str_eq(summary_of(read_mesh(test_path("saved"))), clean);
    }
}

TEST(text_from_a_web_page_is_read_and_names_stay)
{
    const char *const path = test_write(
        "mesh", MSH2 "$PhysicalNames\n1\n1\u00A04 \"a\u00A0−\"\n$EndPhysicalNames\n$Nodes\n2\n"
                     "1\u00A0−2 0 0\n2 5e−1 0 0\n$EndNodes\n" ELEMENTS("1\n1 1 1 4 1 2\n"));
    ck_assert_str_eq(summary_of(read_mesh(path)),
                     "1 intervals, 2.5 within 2; cells 4 \"a\u00A0−\" 2.5");
}

TEST_EACH(an_array_without_a_count_of_components_has_one, 2)
{
    const char *const file =
        test_print(VTU("", VTU_POINTS,
                       "8</DataArray></Cells><CellData><DataArray type='Int8' Name='tag' "
                       "NumberOfComponents='%s'>3</DataArray></CellData><Cells><DataArray>"),
                   _i ? "0" : "");
    ck_assert_str_eq(summary_of(read_mesh(test_write("mesh", file))),
                     "1 quadrilaterals, 2 within 6; cells 3 2");
}

static const sample bad[] = {
    {" \n", "is empty"},
    {"Dear reader,\n", "not a mesh in a format"},
    {"SetFactory(\"OpenCASCADE\");\n", "mesh it first"},
    {"$MeshFormat\n3 0 8\n$EndMeshFormat\n", "mesh:2: version 3"},
    {MSH2 NODES, "no cells"},
    {MSH4 TRIANGLE4 "$Entities\n0 0 1 0\n9 0 0 0 1 1 0 1 4 0\n$EndEntities\n", "after their"},
    {MSH2 "$Nodes\n900000000000\n1 0 0 0\n", "mesh:5: the file announces 900000000000 nodes"},
    {MSH2 "$Nodes\n1\n1 0 0 0\n2 0 0 0\n$EndNodes\n", "mesh:7: expected $EndNodes"},
    {MSH2 "$Nodes\n1\n1 0,5 0 0\n$EndNodes\n", "decimal comma"},
    {MSH2 "$Nodes\n1\n1 1e999 0 0\n$EndNodes\n", "not a finite number"},
    {MSH2 "$Nodes\n1\n1 \x1b[2J 0 0\n$EndNodes\n", "found '\\x1b[2J'"},
    {MSH2 "$Nodes\n2\n1 0 0 0\n1 1 0 0\n$EndNodes\n" ELEMENTS("0\n"), "have the number 1"},
    {MSH2 NODES "$Elements\n1\n1 2 0 1 2", "truncated"},
    {MSH2 NODES ELEMENTS("1\n8 2 0 1 2 9\n"), "mesh:13: element 8 has node 9"},
    {MSH2 NODES ELEMENTS("1\n8 2 0 1 2 2\n"), "cell 8"},
    {MSH2 NODES ELEMENTS("2\n1 2 0 1 2 3\n2 3 0 1 2 3 4\n"), "mixes cell shapes"},
    {MSH2 NODES ELEMENTS("2\n1 1 0 1 2\n2 8 0 2 3 4\n"), "degree 1 and 2"},
    {MSH2 NODES ELEMENTS("1\n1 6 0 1 2 3 4 1 2\n"), "prisms"},
    {MSH2 NODES ELEMENTS("1\n1 23 0 1\n"), "degree 4"},
    {MSH2 NODES ELEMENTS("2\n1 1 0 1 2\n2 1 0 2 3\n"), "needs a Physical Surface"},
    {"3 1 0\n0 0 0 1\n1 0 0 1\n0 1 1e-6 1\n1 2 3 0\n", "surface in 3D"},
    {"3 1 0\n0 0 1\n1 0 1\n0 1 1\n0 1 2 0\n", "mesh:5: element 1 has node 0"},
    {"3 1 0\n0 0 1\n1 0 1\n0 1 1\n1 2 3 0\n1 2 1\n", "expected the end of the file"},
    {"1 3 0\n1 1 2 3\n", "NAME.node and NAME.ele"},
    {"Dimension 2\nVertices 1\n0 0 0\n1 0 0\n", "mesh:4: expected a keyword"},
    {"Dimension 2\nVertices 8\n0 0 0 1 0 0 1 1 0 0 1 0 .5 0 0 -1e48 .5 0 .5 1 0 0 .5 0\n"
     "Quadrilaterals 1\n1 2 3 4 5 6 7 8 0\n",
     "tangled"},
    {"Dimension 3\nPyramids 1\n1 2 3 4 5 0\n", "pyramids"},
    {"Dimension 2\nPolygons 1\n1 2 3 4 5 0 0 0 1\n", "polygons"},
    {"Dimension 2\nBezierBasis\n1\n", "given by BezierBasis"},
    {"Dimension 2\nExtraVerticesAtEdges 1\n1 4\n", "given by ExtraVerticesAtEdges"},
    {"Dimension 2\nVertices 4\n0 0 0\n1 0 0\n1e69 1e69 0\n0 1 0\nQuadrilaterals 1\n1 2 3 4 0\n",
     "corners coincide"},
    {VTK "STRUCTURED_POINTS\n", "UNSTRUCTURED_GRID"},
    {VTK "UNSTRUCTURED_GRID\n" POINTS "CELLS 1 4\n4 0 1 2\n", "does not hold the 1 cells"},
    {VTK "UNSTRUCTURED_GRID\n" POINTS "CELLS 1 4\n3 0 1 4\nCELL_TYPES 1\n5", "has point 4"},
    {VTK "UNSTRUCTURED_GRID\n" POINTS "CELLS 1 4\n3 0 1 2\nCELL_TYPES 1\n9", "with 3 points"},
    {VTU("", ">0 0 0\n1 x", "8"), "mesh:4: expected a number"},
    {VTU("", ">0 0 0", "8"), "has 3 numbers, where the piece announces 12"},
    {VTU("", "format='binary'>/////wAAAAA=", "8"), "truncated or damaged"},
    {VTU("", "format='appended' offset='0'>", "8"), "truncated"},
    {VTU("compressor='vtkLZ4DataCompressor'", VTU_POINTS, "8"), "ZLib"},
    /* one block that claims to unpack to 4 GB */
    {VTU("compressor='vtkZLibDataCompressor'", "format='binary'>AQAAAP////8AAAAAAQAAAA==AA==", "8"),
     "unpack to more than the limit"},
    {"<!DOCTYPE a [<!ENTITY n '8'>]>" VTU("", VTU_POINTS, "&n;"), "entities"},
    {"<!DOCTYPE a SYSTEM 'a.dtd'>" VTU("", VTU_POINTS "&n;", "8"), "entities"},
    {VTK "POLYDATA\n" POINTS "POLYGONS 1 5\n4 0 1 2 3\nLINES 1 3\n2 0 1\nCELL_DATA 2\n"
         "SCALARS tag int\n1 2\n",
     "which cell has which tag"},
    {"<VTKFile type='ImageData'/>", "UnstructuredGrid"},
    {"<VTKFile type='UnstructuredGrid'><Piece", "truncated"},
};

TEST_EACH(a_wrong_file_is_refused_with_its_reason, COUNT(bad))
{
    const char *const message = refusal_of(test_write("mesh", bad[_i].text));
    ASSERT_HOLDS(message, bad[_i].outcome);
}

/* A crash can leave zeros where the end of a file should be. Here that end held the tags. */
TEST_EACH(a_zero_byte_does_not_end_a_file, 2)
{
    const char *const starts[] = {
        "Dimension 2\nVertices 3\n0 0 0\n4 0 0\n0 3 0\nTriangles 1\n1 2 3 0\n",
        VTK "POLYDATA\n" POINTS "POLYGONS 1 5\n4 0 1 2 3\n"};
    char bytes[200] = "";
    formc_format(bytes, sizeof bytes, "%s", starts[_i]);
    const char *const message = refusal_of(write_bytes("mesh", bytes, sizeof bytes));
    ASSERT_HOLDS(message, test_print("byte %zu: ", strlen(bytes)));
}

TEST(arrays_that_share_their_data_cannot_multiply_the_work)
{
    formc_text file = {.pool = test_pool()};
    formc_text_print(&file, "<VTKFile type='UnstructuredGrid'><FieldData>");
    for (int i = 0; i < 1000; i++)
        formc_text_print(&file, "<DataArray type='Int8' format='appended' offset='0'/>");
    formc_text_print(&file, "</FieldData><AppendedData>_%100000s", "AAAAAA==");
    const char *const message = refusal_of(test_write("mesh", file.items));
    ASSERT_HOLDS(message, "more than the limit");
}

/* One triangle, listed so many times. */
static const char *in_groups(int count, int repeats)
{
    formc_text file = {.pool = test_pool()};
    formc_text_print(&file, MSH4 "$Entities\n0 0 1 0\n9 0 0 0 1 1 0 %d", count);
    for (int group = 1; group <= count; group++)
        formc_text_print(&file, " %d", group);
    formc_text_print(&file, " 0\n$EndEntities\n" NODES4 "$Elements\n1 %d 1 1\n2 9 2 %d\n", repeats,
                     repeats);
    for (int i = 0; i < repeats; i++)
        formc_text_print(&file, "1 1 2 3\n");
    formc_text_print(&file, "$EndElements\n");
    return test_write("mesh", file.items);
}

TEST(a_cell_in_many_groups_reads_back_or_is_not_written)
{
    formc_mesh *mesh = read_mesh(in_groups(5000, 1)), *fine;
    ASSERT_OK(formc_mesh_write(mesh, test_path("again.msh"), &err));
    formc_mesh_destroy(mesh);
    mesh = read_mesh(test_path("again.msh"));
    ck_assert_int_eq(formc_mesh_tag_count(mesh), 5000);
    for (int level = 0; level < 6; level++, mesh = fine) {
        ASSERT_OK(formc_mesh_refine(mesh, &fine, &err));
        formc_mesh_destroy(mesh);
    }
    ck_assert_int_eq(formc_mesh_write(mesh, test_path("fine.msh"), NULL), FORMC_BAD_INPUT);
    ck_assert(!test_exists("fine.msh"));
    formc_mesh_destroy(mesh);
}

TEST(the_limits_on_groups_and_nesting_are_named)
{
    const char *const crowded = refusal_of(in_groups(5000, 5000));
    ASSERT_HOLDS(crowded, "the limit of 256");

    formc_text file = {.pool = test_pool()};
    formc_text_print(&file, "<VTKFile type='UnstructuredGrid'>");
    for (int depth = 0; depth < 100; depth++)
        formc_text_print(&file, "<a>");
    const char *const deep = refusal_of(test_write("mesh", file.items));
    ASSERT_HOLDS(deep, "the limit of 100");
}

TEST(triangles_files_are_read_together)
{
    const char *const nodes = test_write("a.1.node", "# points\n4 2 1 1\n0 0 0 .5 1\n1 2 0 .5 2\n"
                                                     "\n2 2 1 .5 1 # last but one\n3 0 1 .5 1\n");
    const char *const missing = refusal_of(nodes);
    ASSERT_HOLDS(missing, "needs the .ele file");
    const char *const cells = test_write("a.1.ele", "2 3 1\n0 0 1 2 10.0\n1 0 2 3 20\n");
    const char *const alone = summary_of(read_mesh(cells));
    ASSERT_HOLDS(alone, "cells 20 1; note: the markers of nodes");
    test_write("a.1.poly", "0 2 0 1\n1 1\n0 0 1 6\n0\n");
    ck_assert_str_eq(summary_of(read_mesh(nodes)),
                     "2 triangles, 2 within 6; cells 10 1; cells 20 1; facets 6 2");
    test_write("a.1.edge", "2 1\n0 0 2 0\n1 3 0 5\n");
    ck_assert_str_eq(summary_of(read_mesh(nodes)),
                     "2 triangles, 2 within 6; cells 10 1; cells 20 1; facets 5 1");
    test_write("a.1.edge", "1 1\n0 0 2 0\n1 3 0 5\n");
    const char *const miscounted = refusal_of(nodes);
    ASSERT_HOLDS(miscounted, "a.1.edge:3: expected the end");
}

TEST(tetgens_quadratic_cells_and_faces_are_read)
{
    test_write("B.NODE", "10 3 0 0\n1 0 0 0\n2 6 0 0\n3 0 2 0\n4 0 0 2\n5 0 1 1\n6 0 0 1\n"
                         "7 3 0 0\n8 3 1 0\n9 3 0 1\n10 0 1 0\n");
    test_write("B.FACE", "1 1\n1 1 2 3 8 10 7 -1\n");
    const char *const summary =
        summary_of(read_mesh(test_write("B.ELE", "1 10 0\n1 1 2 3 4 5 6 7 8 9 10\n")));
    ck_assert_str_eq(summary, "1 tetrahedrons, 4 within 22.7177979; facets -1 6");
}

/* Appends numbers in binary: i stands for an int, w for a word and d for a double. */
static void pack(formc_text *file, int word_size, bool big_endian, const char *kinds,
                 const double *values)
{
    for (; *kinds; kinds++, values++) {
        const int size = *kinds == 'i' ? 4 : *kinds == 'w' ? word_size : 8;
        uint64_t bits = (uint64_t)*values;
        if (*kinds == 'd')
            memcpy(&bits, values, sizeof bits);
        for (int k = 0; k < size; k++)
            formc_text_append(file, &(char){(char)(bits >> 8 * (big_endian ? size - 1 - k : k))},
                              1);
    }
}

/* An interval from 1 to 3 in group 6. The variant's bits choose the byte order and the word size.
 */
static formc_text binary_gmsh(int variant)
{
#define PACK(kinds, ...) pack(&file, word, variant % 2, kinds, (const double[]){__VA_ARGS__})
    const int word = variant / 2 % 2 ? 4 : 8, version = variant / 4;
    formc_text file = {.pool = test_pool()};
    formc_text_print(&file, "$MeshFormat\n%s 1 %d\n", (const char *[]){"2.2", "4", "4.1"}[version],
                     version == 2 ? word : 8);
    PACK("i", 1);
    formc_text_print(&file, "\n$EndMeshFormat\n%s", version ? "$Entities\n" : "$Nodes\n2\n");
    if (version > 0) {
        PACK(version == 1 ? "wwwwiddddddw" : "wwwwidddw", 1, 1, 0, 0, 1, 0, 0, 0, 0, 0, 0, 0);
        PACK("iddddddwiw", 5, 0, 0, 0, 0, 0, 0, 1, 6, 0);
        formc_text_print(&file, "\n$EndEntities\n$Nodes\n");
    }
    if (version == 1)
        PACK("wwiiiw", 1, 2, 5, 1, 0, 2);
    if (version == 2)
        PACK("wwwwiiiwwwdddddd", 1, 2, 7, 9, 1, 5, 0, 2, 7, 9, 1, 0, 0, 3, 0, 0);
    else
        PACK("idddiddd", 7, 1, 0, 0, 9, 3, 0, 0);
    formc_text_print(&file, "\n$EndNodes\n$Elements\n%s", version ? "" : "1\n");
    if (version == 0)
        PACK("iiiiiiii", 1, 1, 2, 1, 6, 5, 7, 9);
    else if (version == 1)
        PACK("wwiiiwiii", 1, 1, 5, 1, 1, 1, 1, 7, 9);
    else
        PACK("wwwwiiiwwww", 1, 1, 1, 1, 1, 5, 1, 1, 1, 7, 9);
    formc_text_print(&file, "\n$EndElements\n");
    return file;
#undef PACK
}

enum { BINARY_VARIANTS = 12 };

TEST_EACH(binary_gmsh_is_read_in_either_byte_order_and_word_size, BINARY_VARIANTS)
{
    const formc_text file = binary_gmsh(_i);
    ck_assert_str_eq(summary_of(read_mesh(write_bytes("mesh", file.items, file.count))),
                     "1 intervals, 2 within 2; cells 6 2");
}

static formc_text any_sample(int index)
{
    if (index >= COUNT(good))
        return binary_gmsh(index - COUNT(good));
    formc_text file = {.pool = test_pool()};
    formc_text_print(&file, "%s", good[index].text);
    return file;
}

static formc_status parse(void *context)
{
    const formc_text *const file = context;
    formc_mesh *mesh;
    const formc_status status = formc_mesh_parse("mesh", file->items, file->count, &mesh, NULL);
    formc_mesh_destroy(mesh);
    return status;
}

TEST_EACH(a_damaged_file_is_read_or_refused, COUNT(good) + BINARY_VARIANTS)
{
    formc_text file = any_sample(_i);
    uint64_t seed = 2;
    int refused = 0;
    for (size_t at = 0; at < file.count; at++) {
        const char before = file.items[at];
        file.items[at] = "0139-\n \0\xff"[(int)(9 * test_random(&seed))];
        const formc_status changed = parse(&file);
        file.items[at] = before;
        const formc_status cut = parse(&(formc_text){.items = file.items, .count = at});
        if (changed > FORMC_BAD_INPUT || cut > FORMC_BAD_INPUT)
            ck_abort_msg("byte %zu gives the statuses %d and %d", at, changed, cut);
        refused += cut == FORMC_BAD_INPUT;
    }
    ck_assert_uint_gt(2 * (size_t)refused, file.count / 2);
}

TEST_EACH(reading_survives_each_failed_allocation, COUNT(good))
{
    formc_text file = any_sample(_i);
    ck_assert_int_gt(test_fail_each_allocation(parse, &file), 10);
}
