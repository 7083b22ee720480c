#include <optbench/harness/run/heap.hpp>

#include <malloc.h>
#include <sys/mman.h>
#include <unistd.h>

#include <cstdint>
#include <cstdlib>

namespace optbench {

void prepare_heap_for_large_vectors() {
#ifdef __GLIBC__
  constexpr int megabyte = 1 << 20;
  constexpr int largest_block = 32 * megabyte;  // glibc maps larger ones by themselves in any case
  constexpr int reserve = 512 * megabyte;       // addresses only: untouched pages are not resident
  mallopt(M_MMAP_THRESHOLD, largest_block);
  mallopt(M_TRIM_THRESHOLD, 2 * reserve);
  mallopt(M_TOP_PAD, reserve);

  char* start = static_cast<char*>(sbrk(0));
  void* volatile block = std::malloc(largest_block - megabyte);  // makes the heap grow by the reserve
  std::free(block);
  start -= reinterpret_cast<std::uintptr_t>(start) % getpagesize();
  madvise(start, static_cast<char*>(sbrk(0)) - start, MADV_HUGEPAGE);
#endif
}

}  // namespace optbench
