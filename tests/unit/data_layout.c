#include "calibrate/sample.h"

#include <criterion/criterion.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    const char *file, *column;
    const char *says; /* part of the description, or of the refusal */
} example;

/* The column holds 12 and 1234, in that order. */
static void expect_read(const example *examples, size_t count)
{
    for (const example *e = examples; e < examples + count; e++) {
        sample s;
        failure f = {0};
        sample_options options = {.column = e->column};
        bool read = sample_parse(&s, e->file, strlen(e->file), options, &f);
        cr_expect(read, "%s: %s", e->file, f.message);
        char *text = sample_describe(&s);
        cr_expect(!read || (s.count == 2 && s.series[0] == 12 && s.series[1] == 1234 &&
                            strstr(text, e->says)),
                  "%s: %s", e->file, text);
        free(text);
        sample_clear(&s);
    }
}

static void expect_refused(const example *examples, size_t count)
{
    for (const example *e = examples; e < examples + count; e++) {
        sample s;
        failure f = {0};
        sample_parse(&s, e->file, strlen(e->file), (sample_options){.column = e->column}, &f);
        cr_expect(f.failed && strstr(f.message, e->says), "%s: %s", e->file, f.message);
        sample_clear(&s);
    }
}

Test(data_layout, reads_columns_that_spaces_part)
{
    static const example examples[] = {
        {"week flow\n1 12\n2 1234\n", "flow", "\"flow\"."},
        {"week flow\n12 103\n1234 200\n", "week", "\"week\"."},
        {"  year    loss\n  1850      12\n  1851    1234  \n", "loss", "\"loss\"."},
        {"week flow\n1 12 \u00A0\n2 1234 \"\" \"\"\n", "flow", "\"flow\"."},
        {"1850 12\n1851 \t1234\n", "2", "no header"},
        {"# year loss\n1850 12.000\n1851 1234.000\n", "loss", "\"loss\"."},
        {"year loss\n1850 12,0\n1851 1234,0\n", "loss", "\"loss\"."},
        {"town  peak flow\nNew York   12\nOslo    1 234\n", "peak flow", "\"peak flow\"."},
        {"year peak (cubic m/s) flag\n1850 12 a\n1851 1234 e\n", "peak", "\"peak\"."},
        {"Water year Flow\n1850 12\n1851 1234\n", "2", "1 title row"},
        {"year loss flag\n---- ---- ----\n1850 12\n1851 1234 e\n1852 NA\n", "loss", "1 comment"},
        {"#YY MM WVHT\n#yr mo m\n2020 01 12\n2020 02 1234\n", "WVHT", "1 comment line."},
        {"% Made up, 2020\n% year loss\n1850 12\n1851 1234\nSource: me, 2020\n", "loss", "footer"},
        {"fire loss\n12\n1 234\n", NULL, "\"fire loss\"."},
        {"fire loss\n12 $\n1 234 $\n", NULL, "\"fire loss\"."}};
    expect_read(examples, sizeof examples / sizeof *examples);
}

#define FIVE_WEEKS "12 103\n7 250\n9\n31 870\n5 412\n"

Test(data_layout, tells_thousands_from_columns_or_refuses)
{
    static const example unclear[] = {
        {"12 103\n7 250\n", NULL, "one number or two columns"},
        {"week flow\n12 103\n7 250\n", NULL, "--column flow"},
        {"week flow\n1 103\n2 250\n3 050\n4 700\n5 120\n", NULL, "choose with --column"},
        {"flow\n7 103\n8 250\n9 150\n10 700\n11 120\n", NULL, "one number or two columns"},
        {"week peak flow\n12 103\n7 250\n", NULL, "one number or two columns"},
        {"week flow (m3/s)\n12 103\n7 250\n", NULL, "--column flow"},
        {"week flow\n" FIVE_WEEKS FIVE_WEEKS FIVE_WEEKS FIVE_WEEKS FIVE_WEEKS, NULL,
         "one number or"},
        {"1850  1 103\n1851  2 250\n", "2", "thousands"},
        {"week flow\n1 1 103\n2 4 250\n", "2", "3 cells"},
        {"week flow\n1 95\n2 1 250\n3 70\n", "flow", "3 cells"},
        {"week rain flow\n1 2 3\n2   5\n3 4 5\n", "rain", "needs NA"},
        {"rain flow flag\n2 3 a\n  5 e\n4 5 a\n", "rain", "needs NA"},
        {"week flow\n1 812\n2 1.234\n", "flow", "ambiguous"},
        {"fire loss\n5 million\n2 billion\n", NULL, "not a number"},
        {"who;fire loss\nbob;1 234 kr\nann;2 345 kr\n", NULL, "no column holds numbers"}};
    expect_refused(unclear, sizeof unclear / sizeof *unclear);
    static const example thousands[] = {{"loss\n12 103\n7 250\n", NULL, ""},
                                        {"loss in EUR\n12 103\n7 050\n", NULL, ""},
                                        {"fire loss\n12 103\n7 250\n", "fire loss", ""},
                                        {"12 103\n7 050\n", NULL, ""}};
    for (const example *e = thousands; e < thousands + sizeof thousands / sizeof *e; e++) {
        sample s;
        failure f = {0};
        sample_parse(&s, e->file, strlen(e->file), (sample_options){.column = e->column}, &f);
        cr_expect(!f.failed && s.series[0] == 12103, "%s: %s", e->file, f.message);
        sample_clear(&s);
    }
}

Test(data_layout, reads_row_names)
{
    static const example examples[] = {
        {"\"loss\"\n\"1\" 12\n\"2\" 1234\n", NULL, "\"loss\"."},
        {"\"loss\",\"fee\"\n\"3\",12,5\n\"17\",1234,7\n", "loss", "\"loss\"."},
        {"\"\",\"loss\"\n\"1\",12\n\"2\",1234\n", NULL, "\"loss\"."},
        {",loss\n0,12\n1,1234\n", NULL, "\"loss\"."},
        {"\"loss\" \"who\"\n\"a \\\"b\\\"\" 12 \"x y\"\n\"c\" 1234 NA\n", NULL, "\"loss\"."},
        {"loss\tfee\nMazda\t12\t1\nFiat\t1234\t1\n", "loss", "\"loss\"."},
        {"loss fee\nMazda 12 1\nFiat 1234 1\n", "loss", "\"loss\"."},
        {"   loss fee\n31   12   5\n7  1234   7\n", "loss", "\"loss\"."},
        {"  loss fee\n1   12   5\n2 1234   7\n", "loss", "\"loss\"."}};
    expect_read(examples, sizeof examples / sizeof *examples);
    static const example others[] = {{"id,loss\n1,5,25\n2,3,10\n", "loss", "3 cells"},
                                     {"date,loss\n2019-01-01,5.2,1\n", "loss", "3 cells"}};
    expect_refused(others, sizeof others / sizeof *others);
}

Test(data_layout, does_not_take_row_names_for_thousands)
{
    static const char file[] = "flow\n1 103\n2 250\n3 150\n4 700\n5 120\n";
    for (int is_named = 0; is_named < 2; is_named++) {
        sample s;
        failure f = {0};
        sample_options options = {.column = is_named ? "flow" : NULL};
        sample_parse(&s, file, strlen(file), options, &f);
        cr_expect(!f.failed && s.series[0] == 103, "%s", f.message);
        sample_clear(&s);
    }
}

Test(data_layout, skips_a_row_of_units)
{
    static const example examples[] = {
        {"date,loss\nUTC,m\n2019-01-01,12\n2019-01-02,1234\n", NULL, "\"loss\"; skipped 1 row of"},
        {"loss\n(EUR m)\n12\n1234\n", NULL, "\"loss\"; skipped 1 row of"},
        {"who,flow\n,m3 s-1\na,12\nb,1234\n", NULL, "\"flow\"; skipped 1 row of"},
        {"# gauge 7\nsite\tpeak\n5s\t8n\nA\t12\nA\t1234\n", "peak", "formats, 1 comment line."},
        {"who,loss\nA10,F8.3\na,12\nb,1234\n", "loss", "1 row of"},
        {"date,stage\nlocal,above datum\n1.1.2019,12\n2.1.2019,1234\n", "stage", "1 row of"},
        {"year flow\n     cfs\n1850 12\n1851 1234\n", "flow", "1 row of"},
        {"Station,Oslo\nwho,loss\na,12\nb,1234\n", NULL, "\"loss\"; skipped 1 title row."},
        {"Station,Oslo\nt,m\n1,12\n2,1234\n", "m", "\"m\"; skipped 1 title row."}};
    expect_read(examples, sizeof examples / sizeof *examples);
    static const example spoilt[] = {{"who,loss\nbob,abc\na,1\nb,2\n", "loss", "no column"},
                                     {"loss\n12 m\n1\n2\n", NULL, "not a number"},
                                     {"day,loss\n2019-01-01,m\n2019-01-02,1\n", NULL, "number"}};
    expect_refused(spoilt, sizeof spoilt / sizeof *spoilt);
}

Test(data_layout, skips_comments_and_footers)
{
    static const example examples[] = {
        {"loss\n# a, \"b\n12\n#99\n// c\n1234\n", NULL, "skipped 3 comment lines."},
        {"day,loss\n# unit, none\n2019-01-01,12\n#2019-01-02,7\n2019-01-03,1234\n", "loss", "2 c"},
        {"who,loss\n#1,12\n# b,7\n#note\n#2,1234\n", NULL, "skipped 2 comment lines."},
        {"who,loss\n# 1,12\n# 2,1234\n", NULL, "\"loss\"."},
        {"loss\n12\n#N/A\n1234\n\nEND\n", NULL, "1 NA cell, 1 empty row, 1 footer line."},
        {"day,loss\n2019-01-01,12\n2019-01-02,1234\nSource: me, 2020\n1,\"It is so\"\n", NULL,
         "2 footer lines."},
        {"who;loss\na;12\nb;1234\n* provisional;\n", NULL, "1 footer line."},
        {"year loss\n1850 12\n1851 1234\n2 rows\n", "loss", "1 footer line."},
        {"loss\n12\n1234\nEOF\n", NULL, "1 footer line."},
        {"year,loss\n1850,12\n1851,1234\n\u0418\u0441\u0442\u043E\u043A\n", "loss",
         "1 footer line."},
        {"year,loss\n1850,12\nunknown,1234\n", "loss", "\"loss\"."},
        {"state,loss\nND,12\nSD,1234\n", "loss", "\"loss\"."},
        {"loss\n12\n1234\nAll figures are made up.\n", NULL, "1 footer line."},
        {" who | loss\n-----+-----\n a | 12\n b | 1234\n(2 rows)\n", NULL, "1 footer line."}};
    expect_read(examples, sizeof examples / sizeof *examples);
    static const example spoilt[] = {
        {"loss\n1\n2\nabc\n", NULL, "not a number"},
        {"loss\n1\n2\na little over 100\n", NULL, "not a number"},
        {"loss\n1\n2\n\n>100\n", NULL, "not a number"},
        {"loss\n1\n#####\n2\n", NULL, "not a number"},
        {"loss\n1\n#DIV/0!\n2\n", NULL, "not a number"},
        {"loss\n1\nNote: the gauge moved\n2\n", NULL, "not a number"},
        {"day,loss\n2019-01-01,1\n2019-01-02,2\n2019-01\n", NULL, "only 1"},
        {"who,loss\na,1\nb,2\nthe third one,abc\n", NULL, "not a number"},
        {"year,loss\n1850,1\n1851,2\n\nMax,2\nSkew,0\n", "loss", "\"Max\" looks like a total"},
        {"year,loss\n1850,1\n1851,2\nSubtotal 1850s,3\n1860,4\n", "loss", "summary"},
        {"who,loss\na,1\nb,2\nTotal,3\n\nSource: me\n", NULL, "total"}};
    expect_refused(spoilt, sizeof spoilt / sizeof *spoilt);
}

Test(data_layout, names_a_binary_format)
{
    static const example files[] = {{"\x1F\x8B\x08\x08", NULL, "gunzip"},
                                    {"PK\3\4\x14", NULL, "xlsx"},
                                    {"\xD0\xCF\x11\xE0\xA1", NULL, "as CSV"}};
    expect_refused(files, sizeof files / sizeof *files);
    expect_read(&(example){"PAR1\n12\n1234\n", NULL, "\"PAR1\"."}, 1);
}
