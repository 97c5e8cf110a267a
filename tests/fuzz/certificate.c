/* Certificates, as `tailgen verify` reads and rechecks them. */
#include "check/certificate.h"
#include "fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length)
{
    failure f = {0};
    if (certificate_verify((const char *)bytes, length, nowhere(), &f) != CERTIFICATE_HOLDS)
        check_refusal(&f, NULL);
    return 0;
}
