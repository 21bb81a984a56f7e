// Starts a thread that takes no signals; they are left to the thread that runs the lines.
#pragma once

#include "base/error.h"

#include <pthread.h>

// `attributes` may be NULL.
bool thread_start(pthread_t *thread, const pthread_attr_t *attributes, void *(*run)(void *context),
                  void *context, Error *error);
