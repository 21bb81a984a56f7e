// The operator's requests on users and lines.
#include "cp/functions/order.h"

const Family operator_family = {0};
