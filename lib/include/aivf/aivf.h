// The C API, for those who look for it beside the C++ headers.
#include "../aivf.h"
