#include "read/names.h"

#include "base/limits.h"
#include "base/memory.h"

#include <string.h>
#include <strings.h>

static const char keywords[] =
    "alignas alignof and and_eq asm auto bitand bitor bool break case catch char char8_t char16_t "
    "char32_t class co_await co_return co_yield compl concept const const_cast consteval "
    "constexpr constinit continue decltype default delete do double dynamic_cast else enum "
    "explicit export extern false float for friend goto if inline int long mutable namespace new "
    "noexcept not not_eq nullptr operator or or_eq private protected public register "
    "reinterpret_cast requires restrict return short signed sizeof static static_assert "
    "static_cast struct switch template this thread_local throw true try typedef typeid typename "
    "typeof typeof_unqual union unsigned using virtual void volatile wchar_t while xor xor_eq";

static const char macros[] =
    "BIG_ENDIAN BUFSIZ BYTE_ORDER CHAR_BIT CHAR_MAX CHAR_MIN CLOCKS_PER_SEC DECIMAL_DIG DOMAIN "
    "EDOM EILSEQ EINTR EINVAL EIO ENOENT ENOMEM EOF ERANGE EXIT_FAILURE EXIT_SUCCESS FILENAME_MAX "
    "FOPEN_MAX HUGE HUGE_VAL HUGE_VALF HUGE_VALL I INFINITY INT_MAX INT_MIN LITTLE_ENDIAN "
    "LLONG_MAX LLONG_MIN LONG_MAX LONG_MIN L_tmpnam MATH_ERREXCEPT MATH_ERRNO MAXFLOAT MB_CUR_MAX "
    "MB_LEN_MAX M_1_PI M_2_PI M_2_SQRTPI M_E M_LN10 M_LN2 M_LOG10E M_LOG2E M_PI M_PI_2 M_PI_4 "
    "M_SQRT1_2 M_SQRT2 NAME_MAX NAN NDEBUG NULL OVERFLOW PATH_MAX P_tmpdir RAND_MAX SEEK_CUR "
    "SEEK_END SEEK_SET SHRT_MAX SHRT_MIN SIZE_MAX SNAN TMP_MAX UINT_MAX ULLONG_MAX ULONG_MAX "
    "UNDERFLOW WEOF WIN32 assert complex errno i386 imaginary linux math_errhandling mips "
    "noreturn offsetof sparc stderr stdin stdout sun unix";

static const char *const macro_prefixes[] = {"__", "DBL_", "FLT_", "LDBL_", "FP_", "FE_"};

/* With -I DIR, NAME.h would be found in place of these. */
static const char headers[] =
    "alloca assert complex ctype endian errno fcntl features fenv float glpk inttypes iso646 "
    "limits locale malloc math memory pthread sched setjmp signal stdalign stdarg stdatomic stdbit "
    "stdbool stdckdint stddef stdint stdio stdlib stdnoreturn string strings tgmath threads time "
    "uchar unistd wchar wctype";

/* The other files, make targets and symbol prefixes beside an emitted solver. */
static const char neighbours[] =
    "all clean CMakeLists glp GNUmakefile LICENSE main Makefile README runtime shared tg";

static bool is_listed(const char *list, const char *name,
                      int (*compare)(const char *, const char *, size_t))
{
    while (*list) {
        size_t length = strcspn(list, " ");
        if (!compare(list, name, length) && !name[length])
            return true;
        list += length + (list[length] == ' ');
    }
    return false;
}

bool name_is_reserved_in_c(const char *name)
{
    for (size_t i = 0; i < sizeof macro_prefixes / sizeof *macro_prefixes; i++)
        if (!strncmp(name, macro_prefixes[i], strlen(macro_prefixes[i])))
            return true;
    return (name[0] == '_' && name[1] >= 'A' && name[1] <= 'Z') ||
           is_listed(keywords, name, strncmp) || is_listed(macros, name, strncmp);
}

/* Case is ignored for files, as some file systems ignore it. */
static bool needs_prefix(const char *name)
{
    return (name[0] >= '0' && name[0] <= '9') || !strncasecmp(name, "tg_", 3) ||
           name_is_reserved_in_c(name) || is_listed(headers, name, strncasecmp) ||
           is_listed(neighbours, name, strncasecmp);
}

static bool is_alphanumeric(char c)
{
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9');
}

char *name_for_solver(const char *text, int length)
{
    char name[LIMIT_NAME_LENGTH + 1] = {0};
    int used = 0;
    bool gap = false;
    for (int i = 0; i < length && used + gap < LIMIT_NAME_LENGTH; i++) {
        if (!is_alphanumeric(text[i]) && (text[i] != '_' || used == 0)) {
            gap = used > 0;
            continue;
        }
        if (gap)
            name[used++] = '_';
        name[used++] = text[i];
        gap = false;
    }
    if (used == 0)
        return memory_string("problem");
    return memory_format("%s%s", needs_prefix(name) ? "tail_" : "", name);
}

char *name_from_path(const char *path)
{
    const char *slash = strrchr(path, '/');
    const char *file = slash ? slash + 1 : path;
    const char *dot = strrchr(file, '.');
    return name_for_solver(file, (int)(dot ? (size_t)(dot - file) : strlen(file)));
}
