// The requests of the device family that have files of their own. devices.c has the tables.
#pragma once

#include "cp/functions/order.h"

unsigned link_disk(Order *order);

unsigned attach_image(Order *order);
unsigned attach_take_back(Order *order); // DETACH cuu FROM userid
unsigned attach_query_tapes(Order *order);
unsigned attach_query_disks(Order *order);

unsigned password_change(Order *order);
unsigned share_disk(Order *order);
unsigned direct_control(Order *order);

// Each of these has refused the word if it returns false. An asterisk is the user's own id.
bool devices_take_address(Order *order, unsigned number, uint16_t *address);
bool devices_take_userid(Order *order, unsigned number, char id[USERID_SIZE]);
// Whether the word is a way to say read or write.
bool devices_is_mode(const Order *order, unsigned number, ShareMode *mode);
