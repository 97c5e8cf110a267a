#include "cli/observations.h"

#include "calibrate/flaws.h"
#include "cli/messages.h"

bool observations_read(sample *s, const char *path, sample_options options)
{
    failure f = {0};
    if (!sample_read(s, path, options, &f))
        return complain(&f, path, NULL);
    flaws found = flaws_find(s);
    flaw_warnings warnings = flaws_describe(&found, s);
    for (int i = 0; i < warnings.count; i++)
        fprintf(stderr, "%s: warning: %s\n", shown_path(path), warnings.items[i]);
    flaw_warnings_clear(&warnings);
    return true;
}

void observations_note_sign(const sample *s, const char *path, const char *remedy)
{
    const char *doubt = flaws_sign_doubt(s);
    if (doubt)
        fprintf(stderr,
                "%s: note: these look like %s, and this is about their upper tail; if the losses "
                "are the low values, %s\n",
                shown_path(path), doubt, remedy);
}
