#include "io/scanner.h"

#include <float.h>
#include <inttypes.h>
#include <limits.h>
#include <math.h>
#include <string.h>

#include "base/format.h"

formc_scanner formc_scanner_of(const char *path, formc_bytes bytes, formc_error *err)
{
    return (formc_scanner){.path = path,
                           .start = bytes.items,
                           .at = bytes.items,
                           .end = bytes.items + bytes.size,
                           .err = err};
}

void formc_restore_ascii(formc_bytes *text)
{
    if (!memchr(text->items, '\xC2', text->size) && !memchr(text->items, '\xE2', text->size))
        return;
    char *to = text->items;
    bool is_quoted = false;
    for (const char *at = to, *const end = at + text->size; at < end;) {
        const char *const start = at;
        const uint32_t character = formc_next_character(&at, end);
        is_quoted = character != '\n' && (is_quoted || character == '"' || character == '\'');
        const int ascii = character == 0xA0 ? ' ' : character == 0x2212 ? '-' : 0;
        if (ascii && !is_quoted)
            *to++ = (char)ascii;
        else
            to = (char *)memmove(to, start, (size_t)(at - start)) + (at - start);
    }
    *to = '\0';
    text->size = (size_t)(to - text->items);
}

/* ---- Failures ---- */

/* Lines are counted only now, which keeps scanning fast. */
static long line_number(const formc_scanner *s)
{
    const char *const place = s->at == s->end && s->at > s->start ? s->at - 1 : s->at;
    long line = s->lines_before + 1;
    for (const char *at = s->start; (at = memchr(at, '\n', (size_t)(place - at))); at++)
        line++;
    return line;
}

bool formc_scan_adopt(formc_scanner *s, formc_status status)
{
    if (formc_scan_ok(s) && status != FORMC_OK) {
        s->status = status;
        s->at = s->end;
    }
    return formc_scan_ok(s);
}

formc_status formc_scan_fail(formc_scanner *s, const char *format, ...)
{
    if (!formc_scan_ok(s))
        return s->status;
    char reason[sizeof s->err->message];
    va_list arguments;
    va_start(arguments, format);
    formc_vformat(reason, sizeof reason, format, arguments);
    va_end(arguments);
    formc_scan_adopt(
        s, formc_fail(s->err, FORMC_BAD_INPUT, s->is_binary ? "%s, byte %ld: %s" : "%s:%ld: %s",
                      formc_show(s->path).text,
                      s->is_binary ? (long)(s->at - s->start) : line_number(s), reason));
    return s->status;
}

static bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

static bool has_decimal_comma(formc_word word)
{
    const char *const comma = memchr(word.text, ',', word.length);
    return comma && comma > word.text && is_digit(comma[-1]) && is_digit(comma[1]);
}

formc_status formc_scan_expected(formc_scanner *s, const char *what)
{
    const formc_word found = formc_scan_word(s);
    s->at = found.text;
    if (found.length == 0)
        return formc_scan_fail(s, "the file ends where %s should be: it is truncated", what);
    return formc_scan_fail(s, "expected %s, but found '%s'%s", what, formc_word_show(found).text,
                           has_decimal_comma(found)
                               ? ": write a decimal point, not a decimal comma, and put spaces "
                                 "between numbers"
                               : "");
}

/* ---- Words ---- */

static bool is_blank(char c)
{
    return c == ' ' || (c >= '\t' && c <= '\r');
}

static bool ends_word(const formc_scanner *s, const char *at)
{
    return is_blank(*at) || at == s->end || (*at == '#' && s->has_comments);
}

char formc_scan_peek(formc_scanner *s)
{
    for (;;) {
        while (is_blank(*s->at))
            s->at++;
        if (*s->at != '#' || !s->has_comments)
            return *s->at;
        formc_scan_line(s);
    }
}

formc_word formc_scan_word(formc_scanner *s)
{
    formc_scan_peek(s);
    const char *const text = s->at;
    while (!ends_word(s, s->at))
        s->at++;
    return (formc_word){text, (size_t)(s->at - text)};
}

bool formc_scan_keyword(formc_scanner *s, const char *keyword)
{
    const char *const before = s->at;
    if (formc_word_is(formc_scan_word(s), keyword))
        return true;
    s->at = before;
    return false;
}

bool formc_scan_line_is_over(formc_scanner *s)
{
    while (is_blank(*s->at) && *s->at != '\n')
        s->at++;
    return ends_word(s, s->at);
}

formc_word formc_scan_line(formc_scanner *s)
{
    formc_scan_line_is_over(s);
    const char *const text = s->at;
    const char *last = memchr(text, '\n', (size_t)(s->end - text));
    s->at = last ? last + 1 : s->end;
    last = s->at;
    while (last > text && is_blank(last[-1]))
        last--;
    return (formc_word){text, (size_t)(last - text)};
}

int formc_scan_columns(formc_scanner *s)
{
    formc_scan_peek(s);
    formc_scanner ahead = *s;
    int columns = 0;
    for (; columns < INT_MAX && !formc_scan_line_is_over(&ahead); columns++)
        formc_scan_word(&ahead);
    return columns;
}

formc_word formc_word_of(const char *text)
{
    return (formc_word){text, strlen(text)};
}

static int lower_case(char c)
{
    return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c;
}

bool formc_word_is(formc_word word, const char *text)
{
    for (size_t i = 0; i < word.length; i++)
        if (!text[i] || lower_case(word.text[i]) != lower_case(text[i]))
            return false;
    return !text[word.length];
}

bool formc_has_extension(const char *path, const char *extension)
{
    const char *const dot = strrchr(path, '.');
    return dot && formc_word_is(formc_word_of(dot), extension);
}

formc_shown formc_word_show(formc_word word)
{
    formc_shown shown;
    formc_printable(shown.text, 60, word.text, word.length);
    return shown;
}

/* ---- Numbers in text ---- */

enum { INTEGER_DIGITS = 18, MANTISSA_DIGITS = 19, EXACT_POWERS = 27, LONGEST_REAL = 1100 };

static const char *pass_sign(const char *at)
{
    return at + (*at == '-' || *at == '+');
}

/* Appends digits to *value, which wraps around if there are too many. */
static const char *take_digits(const char *at, uint64_t *value)
{
    uint64_t sum = *value;
    for (; is_digit(*at); at++)
        sum = 10 * sum + (uint64_t)(*at - '0');
    *value = sum;
    return at;
}

int64_t formc_scan_integer(formc_scanner *s, const char *what)
{
    const bool negative = formc_scan_peek(s) == '-';
    const char *const first = pass_sign(s->at);
    uint64_t value = 0;
    const char *const last = take_digits(first, &value);
    if (last == first || last - first > INTEGER_DIGITS || !ends_word(s, last)) {
        formc_scan_expected(s, what);
        return 0;
    }
    s->at = last;
    return negative ? -(int64_t)value : (int64_t)value;
}

/* mantissa*10^exponent, where one operation gives it. Both factors are exact in a long double, so
 * the result is rounded once to that type. Rounding it again to a double can go wrong only if it
 * lies just halfway between two doubles. */
static bool scale_exactly(uint64_t mantissa, int64_t exponent, double *value)
{
    static const long double powers[EXACT_POWERS + 1] = {
        1e0L,  1e1L,  1e2L,  1e3L,  1e4L,  1e5L,  1e6L,  1e7L,  1e8L,  1e9L,
        1e10L, 1e11L, 1e12L, 1e13L, 1e14L, 1e15L, 1e16L, 1e17L, 1e18L, 1e19L,
        1e20L, 1e21L, 1e22L, 1e23L, 1e24L, 1e25L, 1e26L, 1e27L};
    if (LDBL_MANT_DIG < 64 || exponent < -EXACT_POWERS || exponent > EXACT_POWERS)
        return false;
    const long double wide = exponent < 0 ? (long double)mantissa / powers[-exponent]
                                          : (long double)mantissa * powers[exponent];
    *value = (double)wide;
    const long double mirrored = wide + (wide - *value);
    return mirrored == wide || (double)mirrored != mirrored;
}

static bool marks_exponent(char c)
{
    return lower_case(c) == 'e' || lower_case(c) == 'd';
}

/* Reads what nearly all files hold, several times as fast as strtod. Else it reads nothing. */
static bool scan_short_real(formc_scanner *s, double *value)
{
    const char *const first = pass_sign(s->at);
    uint64_t mantissa = 0;
    const char *at = take_digits(first, &mantissa);
    int64_t digits = at - first, exponent = 0;
    if (*at == '.') {
        const char *const fraction = at + 1;
        at = take_digits(fraction, &mantissa);
        digits += at - fraction;
        exponent = fraction - at;
    }
    if (digits == 0)
        return false;
    for (const char *zero = first; digits > MANTISSA_DIGITS && (*zero == '0' || *zero == '.');)
        digits -= *zero++ == '0';
    if (marks_exponent(*at)) {
        const char *const sign = at + 1, *const number = pass_sign(sign);
        uint64_t power = 0;
        at = take_digits(number, &power);
        if (at == number || at - number > 4)
            return false;
        exponent += *sign == '-' ? -(int64_t)power : (int64_t)power;
    }
    if (digits > MANTISSA_DIGITS || !ends_word(s, at) || !scale_exactly(mantissa, exponent, value))
        return false;
    if (*s->at == '-')
        *value = -*value;
    s->at = at;
    return true;
}

double formc_scan_real(formc_scanner *s, const char *what)
{
    double value = 0;
    formc_scan_peek(s);
    if (scan_short_real(s, &value))
        return value;
    const formc_word word = formc_scan_word(s);
    char copy[LONGEST_REAL + 1], *last = copy;
    if (word.length <= LONGEST_REAL && !memchr(word.text, 'x', word.length)) {
        for (size_t i = 0; i < word.length; i++)
            copy[i] = (char)(marks_exponent(word.text[i]) ? 'e' : word.text[i]);
        copy[word.length] = '\0';
        value = formc_parse_double(copy, &last);
    }
    if (word.length > 0 && (size_t)(last - copy) == word.length)
        return value;
    s->at = word.text;
    formc_scan_expected(s, what);
    return 0;
}

int formc_scan_int(formc_scanner *s, const char *what)
{
    const char *const before = s->at;
    const double value = formc_scan_real(s, what);
    if (fabs(value) <= INT_MAX && value == (int)value)
        return (int)value;
    s->at = before;
    formc_scan_expected(s, what);
    return 0;
}

/* ---- Counts and bytes ---- */

size_t formc_scan_bound(formc_scanner *s, int64_t count, size_t least_size, const char *things)
{
    if (count >= 0 && (uint64_t)count <= (size_t)(s->end - s->at) / least_size)
        return (size_t)count;
    formc_scan_fail(s,
                    "the file announces %" PRId64
                    " %s, but ends before that many: it is truncated, or the count is wrong",
                    count, things);
    return 0;
}

size_t formc_scan_count(formc_scanner *s, const char *things)
{
    char what[80];
    formc_format(what, sizeof what, "the number of %s", things);
    return formc_scan_bound(s, formc_scan_integer(s, what), 2, things);
}

const char *formc_scan_bytes(formc_scanner *s, uint64_t count, size_t size, const char *what)
{
    const char *const first = s->at;
    size_t total;
    if (__builtin_mul_overflow(count, size, &total) || total > (size_t)(s->end - first)) {
        s->at = s->end;
        formc_scan_expected(s, what);
        return NULL;
    }
    s->at += total;
    return first;
}

double formc_load_real(const char *bytes, int size, bool big_endian)
{
    const uint64_t bits = formc_load_unsigned(bytes, size, big_endian);
    const union {
        uint64_t bits;
        double value;
    } wide = {bits};
    const union {
        uint32_t bits;
        float value;
    } narrow = {(uint32_t)bits};
    return size == sizeof(double) ? wide.value : narrow.value;
}
