// A CMS file in memory.
#include "cli/convert.h"

#include <assert.h>
#include <stdlib.h>

void dataset_add(Dataset *dataset, const uint8_t *data, size_t length) {
    assert(length <= UINT16_MAX);
    put16(buffer_extend(&dataset->records, sizeof(uint16_t)), (uint32_t)length);
    buffer_add(&dataset->records, data, length);
    dataset->count++;
    if (length > dataset->record_length)
        dataset->record_length = (uint32_t)length;
}

bool dataset_next(const Dataset *dataset, size_t *position, const uint8_t **data, size_t *length) {
    if (*position >= dataset->records.size)
        return false;
    *length = get16(dataset->records.data + *position);
    *data = dataset->records.data + *position + sizeof(uint16_t);
    *position += sizeof(uint16_t) + *length;
    return true;
}

void dataset_free(Dataset *dataset) {
    buffer_free(&dataset->records);
    dataset->count = dataset->record_length = 0;
}

void datasets_free(Datasets *datasets) {
    for (size_t i = 0; i < datasets->count; i++)
        dataset_free(&datasets->items[i]);
    free(datasets->items);
    *datasets = (Datasets){0};
}
