#include "cli/observations.h"

#include "calibrate/flaws.h"
#include "cli/messages.h"

bool observations_read(sample *s, const char *path, sample_options options)
{
    failure f = {0};
    if (!sample_read(s, path, options, &f))
        return complain(&f, path, NULL);
    flaws found = flaws_find(s);
    flaws_print_warnings(stderr, &found, s, shown_path(path));
    return true;
}
