#include "base/memory.h"
#include "calibrate/sample.h"
#include "table/table.h"

#include <criterion/criterion.h>
#include <stdlib.h>
#include <string.h>

static sample parse(const char *text, sample_options options)
{
    sample s;
    failure f = {0};
    cr_assert(sample_parse(&s, text, strlen(text), options, &f), "%s: %s", text, f.message);
    return s;
}

static void expect_pair(const char *text, sample_options options, double first, double second)
{
    sample s = parse(text, options);
    cr_assert_eq(s.count, 2, "%s", text);
    cr_expect(s.values[0] == first && s.values[1] == second, "%s", text);
    sample_clear(&s);
}

static void expect_refusal(const char *text, const char *column, int line, const char *cause)
{
    sample s;
    failure f = {0};
    cr_expect_not(sample_parse(&s, text, strlen(text), (sample_options){.column = column}, &f),
                  "%s", text);
    cr_expect(f.at.line == line && strstr(f.message, cause), "%s: %d: %s", text, f.at.line,
              f.message);
    sample_clear(&s);
}

Test(data_numeral, gives_plain_exact_decimals)
{
    static const char *const cases[][2] = {{"1,234,567.80", "1234567.80"},
                                           {"12,34,567", "1234567"},
                                           {"1'234.5", "1234.5"},
                                           {"1\u00A0234", "1234"},
                                           {"($1,200)", "-1200"},
                                           {"\u22125 \u20AC", "-5"},
                                           {"4-", "-4"},
                                           {"+.5", "0.5"},
                                           {"1.5E+03", "1.5e3"},
                                           {"12.5%", "12.5e-2"}};
    numeral n;
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        cr_assert(numeral_read(cases[i][0], DECIMAL_POINT, &n), "%s", cases[i][0]);
        cr_expect_str_eq(n.plain, cases[i][1]);
    }
    static const char *const others[] = {"",           "1 2",  "1,23,4",     "1.2.3", "03.01.1980",
                                         "1980-01-03", "0x10", "inf",        "1e",    "1e99999",
                                         "(5",         "-5-",  "1,234 567.1"};
    for (size_t i = 0; i < sizeof others / sizeof *others; i++)
        cr_expect_eq(numeral_classify(others[i]), FORM_NONE, "%s", others[i]);
    cr_expect_eq(numeral_classify("1.234"), FORM_AMBIGUOUS);
    cr_expect_eq(numeral_classify("0,234"), FORM_COMMA);
    cr_expect_eq(numeral_classify("1.234E+05"), FORM_POINT);
}

Test(data_sample, reads_the_forms_that_people_save)
{
    static const char *const files[] = {
        "1.5\n1234.25",
        "loss\n1,5\n1234,25\n",
        "loss\n1.5\n1,234.25\n",
        "\xEF\xBB\xBF\"date\",\"loss\"\r\n1980-01-03,1.5\r\n1980-01-04,\"1,234.25\"\r\n",
        "Datum;Sch\344den\n03.01.1980;1,5\n04.01.1980;1.234,25\n",
        "sep=;\nwho;loss\na, b;1,5\nc;1 234,25\n",
        "Fire losses, 1980\nYear:\t1980\n\nwho\tloss\t\na\t 1.5 \t\n\t\t\nb\t1234.25\t\n",
        "note,loss\n\"two\nlines; \"\"quoted\"\"\",1.5\n5\" pipe,1234.25\n",
        "who,loss,where\na,,here\nb,1.5,there\nc,1234.25\n",
        "```csv\nloss\n1.5\n1234.25\n```\n",
        "a|1.5\nb|1234.25\n"};
    for (size_t i = 0; i < sizeof files / sizeof *files; i++)
        expect_pair(files[i], (sample_options){0}, 1.5, 1234.25);
}

Test(data_sample, finds_a_column_by_name_or_number)
{
    const char *file = "id, Gro\u00DFe SCH\u00C4DEN \n1,10\n2,20\n";
    expect_pair(file, (sample_options){.column = "gro\u00DFe_sch\u00E4den"}, 10, 20);
    expect_pair(file, (sample_options){.column = "1"}, 1, 2);
    expect_refusal(file, NULL, 0, "choose with --column: 1 \"id\", 2");
    expect_refusal(file, "3", 0, "no column \"3\"");
    expect_refusal("a,a\n1,2\n", "a", 0, "columns 1 and 2");
}

Test(data_sample, says_why_a_file_is_ambiguous_and_takes_the_mark)
{
    expect_refusal("loss\n7\n1.234\n", NULL, 3, "1.234 with a decimal point, 1234 with");
    expect_pair("loss\n7\n1.234\n", (sample_options){.mark = DECIMAL_COMMA}, 7, 1234);
    expect_pair("loss\n7\n1.234\n", (sample_options){.mark = DECIMAL_POINT}, 1.234, 7);
    expect_pair("loss\n1.234\n0.125\n", (sample_options){0}, 0.125, 1.234);
    expect_pair("who,loss\na,1.234\nb,2.345\n", (sample_options){0}, 1.234, 2.345);
    expect_pair("rate;loss\n0,5;1.234\n0,7;7\n", (sample_options){.column = "loss"}, 7, 1234);
    expect_refusal("1,5\n2,5\n", "1", 1, "one number or two columns");
    expect_pair("1,5\n2,5\n", (sample_options){.mark = DECIMAL_COMMA}, 1.5, 2.5);
    expect_pair("1,5\n2,5\n", (sample_options){.column = "1", .mark = DECIMAL_POINT}, 1, 2);
}

Test(data_sample, drops_and_misreads_nothing_in_silence)
{
    expect_refusal("loss\nabc\n2\n3\n", NULL, 2, "\"abc\" is not a number");
    expect_refusal("fire loss\nabout 12\n2\n3\n", NULL, 2, "not a number");
    expect_refusal("fire loss\n#DIV/0!\n2\n3\n", NULL, 2, "not a number");
    expect_refusal("1.5x\n2\n3\n", NULL, 1, "not a number");
    expect_refusal("who;loss\na;1.5\nb;2.5\nc;3,5\n", NULL, 4, "decimal point of this column");
    expect_refusal("who,loss\na,1.5\nb,2,5\nc,3\n", NULL, 3, "3 cells");
    expect_refusal("id,loss,year\n1,5,1980\n2,1981\n3,6,1982\n", "loss", 3, "only 2 of");
    expect_refusal("who,loss\na,1\n\"b,2\nc,3\n\"d\",4\n", NULL, 3, "quote");
    expect_refusal("who,loss\na,1\nb,2\nTotal,3\n", NULL, 4, "total");
    expect_refusal("loss\n$5\n\u20AC6\n", NULL, 3, "earlier cells are in $");
    expect_refusal("loss\n1\n1e400\n", NULL, 3, "too large");
    expect_refusal("loss\n", NULL, 0, "no numbers");
    expect_refusal("", NULL, 0, "no table");
}

Test(data_sample, counts_what_it_skips)
{
    sample s = parse("Fire report\nwho,loss\na,NA\nb,2\n\nc,\nd,#N/A\ne,1\n", (sample_options){0});
    char *text = sample_describe(&s);
    cr_expect_str_eq(text, "2 observations from column \"loss\"; skipped 1 empty cell, 2 NA cells, "
                           "1 empty row, 1 title row.");
    free(text);
    sample_clear(&s);
}

Test(data_sample, reads_the_danish_losses)
{
    sample s;
    failure f = {0};
    cr_assert(sample_read(&s, SOURCE_DIR "/examples/danish-fire.csv", (sample_options){0}, &f));
    cr_expect_eq(s.count, 2167);
    cr_expect_eq(s.count - sample_count_below(&s, 10), 109);
    cr_expect_float_eq(sample_quantile(&s, 1), 263.25, 0.001);
    sample_clear(&s);
}

Test(data_table, goes_on_after_bad_rows_far_past_its_buffer)
{
    enum { ROWS = 60000, OPEN_QUOTE = 5, LONG_LINE = 30000, WORD = 50000 };
    builder file;
    FILE *out = builder_open(&file);
    fputs("attach;limit\n", out);
    for (int line = 2; line <= ROWS; line++) {
        if (line == LONG_LINE)
            fprintf(out, "%1000000d\n", 1);
        else
            fprintf(out, "%s%d;%d,5\n",
                    line == OPEN_QUOTE ? "\""
                    : line == WORD     ? "x"
                                       : "",
                    line, line);
    }
    char *text = builder_close(&file);
    failure f = {0};
    table *t = table_open_memory(text, strlen(text), &(table_hints){0}, &f);
    cr_assert(t);
    cr_expect_str_eq(table_layout(t)->columns[1].name, "limit");
    table_row row;
    long line = 2;
    int wrong = 0;
    for (; table_next(t, &row, &f); line++) {
        numeral attach;
        numeral limit;
        bool good = !row.fault.failed && table_number(t, 0, &attach, &row.fault) &&
                    table_number(t, 1, &limit, &row.fault);
        wrong += row.line != line;
        wrong += good == (line == OPEN_QUOTE || line == LONG_LINE || line == WORD);
        wrong += good ? strtod(limit.plain, NULL) != (double)line + 0.5 : row.fault.at.line != line;
    }
    cr_expect(!f.failed && line == ROWS + 1 && wrong == 0, "line %ld, %d wrong", line, wrong);
    table_close(t);
    free(text);
}

Test(data_sample, skips_the_fillers_that_it_is_given)
{
    const char *missing[] = {"-999", "m"};
    sample s = parse("loss\n7.5\n-999.0\nM\n2\n-999\n",
                     (sample_options){.missing = missing, .missing_count = 2});
    cr_assert(s.count == 2 && s.skipped.filler_cells == 3);
    cr_expect(s.series[0] == 7.5 && s.series[1] == 2 && s.values[0] == 2);
    sample_clear(&s);
}

Test(data_sample, repeats_each_value_by_its_count)
{
    sample_options counted = {.counts = "n"};
    expect_pair("n,loss\n0,9\n2,4\n", counted, 4, 4);
    expect_pair("loss,n\n9,1\n4,1\n", counted, 4, 9);
    static const char *const bad[] = {"1.5", "-1", "", "NA", "5%", "1e9", "0"};
    for (size_t i = 0; i < sizeof bad / sizeof *bad; i++) {
        char *text = memory_format("loss,n\n1,0\n2,%s\n", bad[i]);
        sample s;
        cr_expect_not(sample_parse(&s, text, strlen(text), counted, &(failure){0}), "%s", bad[i]);
        sample_clear(&s);
        free(text);
    }
}

Test(data_sample, negates_for_the_lower_tail)
{
    expect_pair("loss\n1\n2\n", (sample_options){.lower = true}, -2, -1);
}
