#pragma once

namespace optbench {

/// Makes this process keep the memory that it frees, and take new memory in huge pages where the system offers them.
/// Otherwise page faults are most of a short run on a large problem, and their cost is the kernel's, not the solver's.
void prepare_heap_for_large_vectors();

}  // namespace optbench
