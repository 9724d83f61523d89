/* The command line: what is accepted, and how the rest is refused. */
#include <stdlib.h>

#include "samples.h"

static const struct {
    const char *line, *words;
} wrong_lines[] = {
    {"", "name a command and a .form file"},
    {"run", "name a .form file"},
    {"mesh", "name a mesh"},
    {"rnu test.form", "did you mean 'run'"},
    {"run test.form other.form", "'other.form' is one argument too many"},
    {"run test.form --thread 2", "did you mean '--threads'"},
    {"run test.form --levels 2", "only with 'formc converge'"},
    {"run test.form --threads", "--threads needs a value"},
    {"run test.form --mesh --json", "--mesh needs a value"},
    {"run test.form --threads 0", "from 1 to"},
    {"run test.form --threads 2x", "not '2x'"},
    {"run test.form --refine -1", "from 0 to"},
    {"run test.form --refine 1.5", "whole number"},
    {"run test.form --json=yes", "takes no value"},
    {"run test.form --solver fast", "direct, iterative"},
    {"run test.form --cell prism", "tetrahedron"},
    {"run test.form --cell tetrahedron", "--mesh"},
    {"run test.form -D c", "-D k=2"},
    {"run test.form -D nothing=1", "nothing"},
    {"run test.form -o u.txt", ".vtu"},
    {"run test.form --field u", "-o FILE.png"},
    {"run test.form -o u.png --field w", "no field 'w'"},
    {"run test.form -o u.png --slice z=1", "3D"},
    {"run test.form --every 2", ".pvd"},
    {"run test.form --history h.csv", "no 'find' in time"},
    {"run test.form --history test.form", "the extension .csv"},
    {"converge test.form --levels 0", "from 1 to"},
    {"converge test.form --in time", "no 'find' in time"},
    {"converge test.form --plot p.pdf", ".png or .svg"},
    {"adapt test.form", "--tolerance"},
    {"adapt test.form --tolerance nan", "above 0"},
    {"adapt test.form --tolerance 1 --fraction 2", "at most 1"},
    {"bench test.form --form b", "a or F"},
    {"mesh 'square(2)' -o m.stl", ".msh"},
    {"element Lagrange", "'Lagrange(2)'"},
    {"test.form --prefix 'a;b'", "C identifier"},
    {"test.form --prefix formc", "the runtime's own"},
    {"test.form -o a -o b", "only once"},
};

TEST_EACH(a_wrong_command_line_has_status_2, COUNT(wrong_lines))
{
    test_write("test.form", PARABOLA);
    const test_outcome result = test_shell("formc %s", wrong_lines[_i].line);
    test_refused(result, 2, wrong_lines[_i].words);
    ck_assert_str_eq(result.out, "");
    ck_assert_str_eq(test_shell("ls").out, "test.form\n");
}
END_TEST

TEST(options_may_be_spelt_and_placed_in_the_usual_ways)
{
    test_write("test.form", AREA);
    static const char *const lines[] = {
        "run test.form -D c=3 --json", "--json -D c=3 run test.form",
        "run -Dc=3 --threads=1 --json -- test.form", "run test.form -D c=2 -D ' c = 1 + 2' --json"};
    for (int i = 0; i < COUNT(lines); i++)
        ck_assert_double_eq_tol(test_report(test_shell("formc %s", lines[i]), "area"), 3, 1e-14);
}
END_TEST

TEST(every_command_has_help_with_an_example)
{
    static const char *const commands[] = {"check", "run",  "converge", "adapt",
                                           "bench", "mesh", "element"};
    const char *const overview = test_succeeded(test_shell("formc --help")).out;
    for (int i = 0; i < COUNT(commands); i++) {
        const char *const example = test_print("Example: formc %s ", commands[i]);
        const char *const own = test_succeeded(test_shell("formc %s -h", commands[i])).out;
        ASSERT_HOLDS(overview, example);
        ASSERT_HOLDS(own, example);
        ck_assert_str_eq(test_shell("formc help %s", commands[i]).out, own);
    }
    ck_assert_str_eq(test_shell("formc --version").out, "formc " FORMC_VERSION "\n");
}
END_TEST

TEST(every_option_is_documented)
{
    const test_outcome missing = test_shell(
        "for command in '' check run converge adapt bench mesh element; do formc $command --help; "
        "done"
        " | sed -n 's/^  \\(-[-a-zA-Z]*\\) .*/\\1/p' | sort -u > options; wc -l < options >&2;"
        " while read -r option; do"
        "   grep -qFe \"\\`$option\" \"$SOURCE/docs/command.md\" || echo \"$option\";"
        " done < options");
    ck_assert_int_gt(strtol(missing.err, NULL, 10), 25);
    ck_assert_str_eq(missing.out, "");
}
END_TEST

TEST(arguments_cannot_steer_the_terminal)
{
    static const char *const lines[] = {"formc run \"$bad.form\"", "formc run \"--$bad\"",
                                        "formc mesh \"$bad\"", "formc element \"$bad(1)\""};
    for (int i = 0; i < COUNT(lines); i++) {
        const test_outcome result = test_shell("bad=$(printf 'a\\033[2J'); %s", lines[i]);
        ASSERT_HOLDS(result.err, "[2J");
        ck_assert_ptr_null(strchr(result.err, '\033'));
    }
}
END_TEST

TEST(bash_completes_commands_options_choices_and_forms)
{
    test_write("rod.form", "");
    test_write("rod.txt", "");
    test_write("complete", ". \"$SOURCE/packaging/formc.bash\"; COMP_WORDS=(formc \"$@\"); "
                           "COMP_CWORD=$#; _formc; echo \"${COMPREPLY[@]}\"");
    static const char *const cases[][2] = {{"r", "run rod.form\n"},
                                           {"converge a --le", "--levels\n"},
                                           {"run a --le", "\n"},
                                           {"run --solver d", "direct\n"},
                                           {"mesh rod.t", "rod.txt\n"}};
    for (int i = 0; i < COUNT(cases); i++)
        ck_assert_str_eq(test_shell("bash ./complete %s", cases[i][0]).out, cases[i][1]);
}
END_TEST
