#include "cli/request.h"

#include "base/memory.h"
#include "batch/threads.h"
#include "calibrate/calibrate.h"
#include "read/spelling.h"

#include <ctype.h>
#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

static bool read_command(request *r, const char *word, failure *f)
{
    suggestion near = suggestion_for(word, (int)strlen(word));
    for (command_id c = 0; c < COMMAND_NONE; c++) {
        const char *name = command_about(c)->name;
        if (strcmp(word, name) == 0) {
            r->command = c;
            return true;
        }
        suggestion_offer_word(&near, name);
        if (strncmp(word, name, 3) == 0)
            near.best = name;
    }
    if (strstr(word, ".tail"))
        return fail(f, NOWHERE, "a command must come first, as in 'tailgen solve %.200s'", word);
    if (near.best)
        return fail(f, NOWHERE, "unknown command '%.60s'; did you mean '%s'?", word, near.best);
    return fail(f, NOWHERE, "unknown command '%.60s'", word);
}

static bool spells(const char *word, int length, const char *name)
{
    return name && strncmp(word, name, (size_t)length) == 0 && !name[length];
}

static option_id find_option(command_id command, const char *word, int length, failure *f)
{
    suggestion near = suggestion_for(word, length);
    for (option_id o = 0; o < OPTION_NONE; o++) {
        const option_info *about = option_about(o);
        bool named = spells(word, length, about->name) || spells(word, length, about->short_name);
        if (named && command_takes(command, o))
            return o;
        if (named && command == COMMAND_NONE)
            fail(f, NOWHERE, "a command must come before %s", about->name);
        else if (named)
            fail(f, NOWHERE, "%s does not take %s", command_about(command)->name, about->name);
        if (!command_takes(command, o))
            continue;
        suggestion_offer_word(&near, about->name);
        if (length > 3 && strncmp(word, about->name, (size_t)length) == 0)
            near.best = about->name;
    }
    if (near.best)
        fail(f, NOWHERE, "unknown option '%.*s'; did you mean '%s'?", length, word, near.best);
    bool may_be_param = command != COMMAND_NONE && command_about(command)->takes_settings;
    fail(f, NOWHERE, "unknown option '%.*s'%s", length, word,
         may_be_param ? "; a param is set as name=value" : "");
    return OPTION_NONE;
}

static uint64_t read_whole(const char *name, const char *text, uint64_t least, uint64_t most,
                           failure *f)
{
    char *end;
    errno = 0;
    unsigned long long value = strtoull(text, &end, 10);
    if (isdigit((unsigned char)*text) && !*end && !errno && value >= least && value <= most)
        return value;
    fail(f, NOWHERE, "%s takes a whole number from %llu to %llu, not '%.60s'", name,
         (unsigned long long)least, (unsigned long long)most, text);
    return least;
}

static double read_tolerance(const char *text, failure *f)
{
    char *end;
    double value = strtod(text, &end);
    if (*end || !(value > 0 && value < 1))
        fail(f, NOWHERE, "--tolerance takes a number between 0 and 1, such as 1e-6, not '%.60s'",
             text);
    return value;
}

static bool chooses_second(const char *name, const char *text, const char *first,
                           const char *second, failure *f)
{
    if (strcmp(text, first) != 0 && strcmp(text, second) != 0)
        fail(f, NOWHERE, "%s takes %s or %s, not '%.60s'", name, first, second, text);
    return strcmp(text, second) == 0;
}

static void apply_option(request *r, option_id option, const char *value, failure *f)
{
    const char *name = option_about(option)->name;
    const char **texts[OPTION_NONE] = {[OPTION_OUTPUT] = &r->output,
                                       [OPTION_CERTIFICATE] = &r->certificate,
                                       [OPTION_REPORT] = &r->report,
                                       [OPTION_BATCH] = &r->batch,
                                       [OPTION_SWEEP] = &r->sweep,
                                       [OPTION_DATA] = &r->data,
                                       [OPTION_COLUMN] = &r->reading.column,
                                       [OPTION_COUNTS] = &r->reading.counts,
                                       [OPTION_PROBLEM] = &r->problem,
                                       [OPTION_INDEX] = &r->wishes.index,
                                       [OPTION_THRESHOLD] = &r->wishes.threshold,
                                       [OPTION_SHAPE] = &r->wishes.shape,
                                       [OPTION_CONFIDENCE] = &r->wishes.confidence};
    bool *switches[OPTION_NONE] = {[OPTION_JSON] = &r->json,
                                   [OPTION_NO_PROOF] = &r->no_proof,
                                   [OPTION_LOWER] = &r->reading.lower,
                                   [OPTION_HELP] = &r->help,
                                   [OPTION_VERSION] = &r->version};
    if (switches[option])
        *switches[option] = true;
    else if (texts[option] && *texts[option])
        fail(f, NOWHERE, "%s is given twice", name);
    else if (texts[option])
        *texts[option] = value;
    else if (option == OPTION_KEEP)
        APPEND(r->kept_columns.items, r->kept_columns.count, value);
    else if (option == OPTION_MISSING)
        APPEND(r->reading.missing, r->reading.missing_count, value);
    else if (option == OPTION_JOBS)
        r->jobs = (int)read_whole(name, value, 1, LIMIT_THREADS, f);
    else if (option == OPTION_SEED)
        r->seed = read_whole(name, value, 0, UINT64_MAX, f);
    else if (option == OPTION_MAX_WORK)
        r->solving.runtime.max_work = (long)read_whole(name, value, 1, INT_MAX, f);
    else if (option == OPTION_TOLERANCE)
        r->solving.runtime.tolerance = read_tolerance(value, f);
    else if (option == OPTION_LP)
        r->solving.use_glpk = chooses_second(name, value, "dense", "glpk", f);
    else
        r->reading.mark =
            chooses_second(name, value, "point", "comma", f) ? DECIMAL_COMMA : DECIMAL_POINT;
}

/* The length of the option's name within a word such as --jobs=8, -j=8 or -j8. */
static int name_length(const char *word)
{
    enum { SHORT = 2 };
    int length = (int)strcspn(word, "=");
    bool has_value = false;
    for (option_id o = 0; o < OPTION_NONE && length > SHORT; o++) {
        const option_info *about = option_about(o);
        /* -output lacks a dash, and is not -o utput. */
        if (strncmp(word, about->name + 1, (size_t)length) == 0)
            return length;
        has_value |= about->value && spells(word, SHORT, about->short_name);
    }
    return has_value ? SHORT : length;
}

/* Returns whether the option took the next word, which may be NULL, as its value. */
static bool read_option(request *r, const char *word, const char *next, failure *f)
{
    int length = name_length(word);
    option_id option = find_option(r->command, word, length, f);
    if (option == OPTION_NONE)
        return false;
    const option_info *about = option_about(option);
    const char *value = word + length + (word[length] == '=');
    if (!about->value && word[length])
        return fail(f, NOWHERE, "%s takes no value", about->name);
    bool takes_next = about->value && !word[length] && next && strncmp(next, "--", 2) != 0;
    value = takes_next ? next : value;
    if (about->value && !*value)
        return fail(f, NOWHERE, "%s needs a value: %s %s", about->name, about->name, about->value);
    apply_option(r, option, value, f);
    return takes_next;
}

static bool is_table(const char *path)
{
    const char *extension = strrchr(path, '.');
    return extension && (strcasecmp(extension, ".csv") == 0 || strcasecmp(extension, ".tsv") == 0);
}

static void read_argument(request *r, const char *word, failure *f)
{
    const command_info *about = command_about(r->command);
    bool has_room = r->files.count < about->most_files;
    bool is_setting = word[strcspn(word, "=.")] == '=' && !(has_room && access(word, F_OK) == 0);
    if (is_setting && about->takes_settings)
        APPEND(r->settings.items, r->settings.count, word);
    else if (has_room)
        APPEND(r->files.items, r->files.count, word);
    else if (is_setting && r->command == COMMAND_GEN)
        fail(f, NOWHERE, "gen takes no '%.100s': give it to the emitted solver", word);
    else if (r->command == COMMAND_BOUND)
        fail(f, NOWHERE, "unexpected argument '%.100s'; bound takes one quantity, in quotes", word);
    else if (is_table(word) && command_takes(r->command, OPTION_DATA))
        fail(f, NOWHERE, "unexpected argument '%.100s'; observations are given with --data", word);
    else
        fail(f, NOWHERE, "unexpected argument '%.100s'%s", word,
             about->takes_settings ? "; a param is set as name=value, without spaces" : "");
}

static int count_standard_inputs(const request *r)
{
    int count = (r->data && strcmp(r->data, "-") == 0) + (r->batch && strcmp(r->batch, "-") == 0);
    for (int i = 0; i < r->files.count; i++)
        count += strcmp(r->files.items[i], "-") == 0;
    return count;
}

static bool is_same_name(const char *a, const char *b)
{
    return a && b && strcmp(a, b) == 0;
}

/* These words go into a problem's text, where each must stay within its own statement. */
static bool take_wishes(request *r, failure *f)
{
    r->data = r->files.items[0];
    draft_wishes *w = &r->wishes;
    w->quantity = r->files.items[1];
    const char *const words[] = {w->quantity, w->threshold, w->shape, w->index, w->confidence};
    for (size_t i = 0; i < sizeof words / sizeof *words; i++)
        if (words[i] && strpbrk(words[i], "#\r\n"))
            return fail(f, NOWHERE, "'%.*s' must not go on with '#' or a new line",
                        (int)strcspn(words[i], "#\r\n"), words[i]);
    return true;
}

static bool check_combination(const request *r, failure *f)
{
    if (r->command == COMMAND_NONE)
        return fail(f, NOWHERE,
                    "a command is missing: bound, solve, gen, explain, verify or diagnose");
    const command_info *about = command_about(r->command);
    if (r->files.count == 0)
        return fail(f, NOWHERE, "%s needs %s", about->name, about->file);
    bool has_data = r->data || !command_takes(r->command, OPTION_DATA);
    const struct {
        bool broken;
        const char *rule;
    } rules[] = {
        {command_takes(r->command, OPTION_DATA) && is_table(r->files.items[0]),
         "a problem file is needed, not a table; `tailgen bound` needs none, and `tailgen "
         "diagnose` suggests one from data"},
        {r->command == COMMAND_BOUND && (r->files.count < 2 || is_table(r->files.items[1])),
         "bound needs a quantity after the data file, such as \"VaR(0.995)\" or \"P(x > 100)\""},
        {is_same_name(r->problem, r->report) || is_same_name(r->problem, r->certificate),
         "--problem names the same file as another output"},
        {r->command == COMMAND_GEN && !r->output, "gen needs a folder to write to: -o DIR"},
        {r->command == COMMAND_DIAGNOSE && !r->output, "diagnose needs -o OUT.html"},
        {r->batch && r->sweep, "give --batch or --sweep, not both"},
        {r->certificate && r->no_proof, "--certificate needs the proof that --no-proof skips"},
        {r->certificate && (r->batch || r->sweep), "--certificate is for a single solve"},
        {r->report && r->batch, "--report is for a single solve or a sweep, not for --batch"},
        {is_same_name(r->report, r->certificate), "--report and --certificate name the same file"},
        {r->kept_columns.count && !r->batch, "--keep needs --batch"},
        {r->reading.column && !has_data, "--column needs --data"},
        {r->reading.counts && !has_data, "--counts needs --data"},
        {r->reading.missing && !has_data, "--missing needs --data"},
        {r->command == COMMAND_VERIFY && r->data && r->files.count == 1,
         "a certificate holds its own numbers, and needs no --data"},
        {count_standard_inputs(r) > 1, "only one file can be standard input"},
    };
    for (size_t i = 0; i < sizeof rules / sizeof *rules; i++)
        if (rules[i].broken)
            return fail(f, NOWHERE, "%s", rules[i].rule);
    return true;
}

bool request_parse(request *r, int argc, char **argv, failure *f)
{
    *r = (request){.command = COMMAND_NONE, .seed = DEFAULT_SEED};
    bool options_ended = false;
    for (int i = 1; i < argc && !f->failed; i++) {
        const char *word = argv[i];
        if (!options_ended && strcmp(word, "--") == 0)
            options_ended = true;
        else if (!options_ended && word[0] == '-' && word[1])
            i += read_option(r, word, argv[i + 1], f);
        else if (r->command != COMMAND_NONE)
            read_argument(r, word, f);
        else if (strcmp(word, "help") == 0)
            r->help = true;
        else
            read_command(r, word, f);
    }
    if (f->failed || r->help || r->version)
        return !f->failed;
    return check_combination(r, f) && (r->command != COMMAND_BOUND || take_wishes(r, f));
}

void request_clear(request *r)
{
    free(r->files.items);
    free(r->settings.items);
    free(r->kept_columns.items);
    free(r->reading.missing);
}
