// Compresses a buffer and gets it back, with the C API.
#include <aivf.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int main(void) {
  static char text[100000];
  static char restored[sizeof text];
  for (size_t i = 0; i < sizeof text; ++i) text[i] = "abracadabra "[i % 12];

  const size_t capacity = aivf_compress_bound(sizeof text);
  void* packed = malloc(capacity);
  size_t packed_size = 0;
  size_t restored_size = 0;
  aivf_error error;

  // NULL stands for the default options.
  aivf_status status =
      aivf_compress(NULL, text, sizeof text, packed, capacity, &packed_size, &error);
  if (status == AIVF_OK) {
    status = aivf_decompress(NULL, packed, packed_size, restored, sizeof restored, &restored_size,
                             &error);
  }
  free(packed);
  if (status != AIVF_OK) {
    fprintf(stderr, "%s\n", error.message);
    return 1;
  }
  printf("%zu -> %zu -> %zu bytes\n", sizeof text, packed_size, restored_size);
  return memcmp(text, restored, sizeof text) == 0 ? 0 : 1;
}
