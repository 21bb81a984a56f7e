// The end of a file that is written whole or not at all.
#pragma once

#include "cms/fs/file.h"

// Keeps the file if its writing went well, and abandons it if not.
static inline FsResult output_end(File *file, FsResult result) {
    if (result == FS_OK)
        return file_close(file);
    file_abandon(file);
    return result;
}
