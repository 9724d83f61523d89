/* Reading numbers and words from a mesh file in memory, as text or as binary.
 *
 * The first failure is kept, with its place. After it the scanner stands at the end and gives
 * zeros, so a reader needs to check only where it loops or allocates. */
#ifndef FORMC_IO_SCANNER_H
#define FORMC_IO_SCANNER_H

#include <endian.h>
#include <string.h>

#include "base/decode.h"

typedef struct formc_scanner {
    const char *path;
    const char *start, *at, *end; /* *end is a zero byte */
    long lines_before;            /* in the file, ahead of `start` */
    bool has_comments;            /* from # to the end of the line */
    bool is_binary;               /* messages then give bytes rather than lines */
    bool big_endian;
    formc_status status;
    formc_error *err;
} formc_scanner;

typedef struct formc_word {
    const char *text;
    size_t length;
} formc_word;

/* Replaces the no-break spaces and typographic minus signs of decoded text that was copied from a
 * page. A line keeps those after a quote, which may belong to a name. */
void formc_restore_ascii(formc_bytes *text);

formc_scanner formc_scanner_of(const char *path, formc_bytes bytes, formc_error *err);

static inline bool formc_scan_ok(const formc_scanner *s)
{
    return s->status == FORMC_OK;
}

/* Fails at the present place, unless it has failed before. Returns the scanner's status. */
formc_status formc_scan_fail(formc_scanner *s, const char *format, ...) FORMC_PRINTF(2);

/* Fails because what comes next is not `what`: "a node's number". */
formc_status formc_scan_expected(formc_scanner *s, const char *what);

/* Takes over a failure that was reported elsewhere. Returns whether all is well. */
bool formc_scan_adopt(formc_scanner *s, formc_status status);

/* ---- Text. Each of these first passes white space, line ends and comments. ---- */

/* The next character, which stays unread; 0 at the end. */
char formc_scan_peek(formc_scanner *s);

/* Empty at the end. */
formc_word formc_scan_word(formc_scanner *s);

/* Reads the next word if it is this one, in either case. */
bool formc_scan_keyword(formc_scanner *s, const char *keyword);

int64_t formc_scan_integer(formc_scanner *s, const char *what);

/* An integer that fits an int. It may be written as a real number: 3.0. */
int formc_scan_int(formc_scanner *s, const char *what);

/* Correctly rounded. It takes Fortran's 1.5D+00 too, and nan and inf. */
double formc_scan_real(formc_scanner *s, const char *what);

/* The number of words from the next one to the end of its line. They stay unread. */
int formc_scan_columns(formc_scanner *s);

/* ---- Lines and bytes ---- */

/* Whether only blanks or a comment are left on this line. */
bool formc_scan_line_is_over(formc_scanner *s);

/* The rest of this line, without blanks around it. Moves to the start of the next. */
formc_word formc_scan_line(formc_scanner *s);

/* Passes `count` items of `size` bytes, and returns the first; NULL if they are not all there. */
const char *formc_scan_bytes(formc_scanner *s, uint64_t count, size_t size, const char *what);

/* Returns a count of `things` if the rest of the file can hold them at `least_size` bytes each. */
size_t formc_scan_bound(formc_scanner *s, int64_t count, size_t least_size, const char *things);

/* A count in text of things that take a word or more each. */
size_t formc_scan_count(formc_scanner *s, const char *things);

/* Binary numbers of 1, 2, 4 or 8 bytes; reals have 4 or 8. */
static inline uint64_t formc_load_unsigned(const char *bytes, int size, bool big_endian)
{
    uint64_t value = 0;
    if (size == sizeof value) {
        memcpy(&value, bytes, sizeof value);
        return big_endian ? be64toh(value) : le64toh(value);
    }
    for (int i = 0; i < size; i++)
        value = value << 8 | (unsigned char)bytes[big_endian ? i : size - 1 - i];
    return value;
}

static inline int64_t formc_load_signed(const char *bytes, int size, bool big_endian)
{
    const uint64_t sign = UINT64_C(1) << (8 * size - 1);
    return (int64_t)((formc_load_unsigned(bytes, size, big_endian) ^ sign) - sign);
}

double formc_load_real(const char *bytes, int size, bool big_endian);

/* ---- Words ---- */

formc_word formc_word_of(const char *text);

/* Compares without regard to the case of ASCII letters. */
bool formc_word_is(formc_word word, const char *text);

/* Whether a path ends in this extension, such as ".vtu", in either case. */
bool formc_has_extension(const char *path, const char *extension);

/* Its start, for a message. */
formc_shown formc_word_show(formc_word word);

#endif
