#include "cli/commands.h"

#include "cli/observations.h"
#include "cli/output_file.h"
#include "page/diagnose.h"
#include "page/html.h"

#include <stdlib.h>

exit_status command_diagnose(const request *r)
{
    const char *path = r->files.items[0];
    if (!output_file_check(r, r->output, PAGE_MARK))
        return EXIT_BAD_INPUT;
    sample s;
    bool done =
        observations_read(&s, path, r->reading) &&
        output_file_write(r->output, diagnose_page(&s, path, r->reading, r->seed), PAGE_MARK);
    if (done) {
        observations_note_sign(&s, path, "give --lower");
        char *source = sample_describe(&s);
        printf("Data: %s\nWrote %s\n", source, r->output);
        free(source);
    }
    sample_clear(&s);
    return done ? EXIT_DONE : EXIT_BAD_INPUT;
}
