// The PMD listing (LSTPMD): what a module's dictionary holds, and then the directory of its ISD.
#pragma once

#include "cms/link/listing.h"
#include "cms/object/tss/module.h"

// The image is one that tss_encode has made, or tss_decode has accepted.
void pmdlist_write(Listing *listing, const TssImage *image);
