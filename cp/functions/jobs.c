// The requests on batch jobs.
#include "cp/functions/order.h"

const Family job_family = {0};
