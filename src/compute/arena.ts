import { type ArrayType, type NumberArray, sharedArray } from './arrays.js';

const PAGE_BYTES = 65_536;
const MAX_PAGES = 65_536;
/** A cache line, so that threads writing to different arrays never share one. */
const ALIGNMENT = 64;

interface Block {
  start: number;
  size: number;
}

function createMemory(maxPages: number): WebAssembly.Memory | undefined {
  try {
    return new WebAssembly.Memory({ initial: 1, maximum: maxPages, shared: true });
  } catch {
    // No WebAssembly (`--jitless`), or no address space left to reserve.
    return undefined;
  }
}

/**
 * Hands out shared arrays from one WebAssembly memory, so that kernels read them in place. What does not
 * fit goes into ordinary shared buffers, which threads can use and kernels cannot.
 */
export class Arena {
  readonly memory: WebAssembly.Memory | undefined;
  /** The first page is left to the kernels' static data. */
  private top = PAGE_BYTES;
  /** Sorted by start, and never adjacent. */
  private readonly freeBlocks: Block[] = [];
  private readonly blocks = new WeakMap<NumberArray, Block>();

  /** The memory has a new buffer each time it grows. */
  private readonly buffers = new WeakSet<ArrayBufferLike>();

  constructor(private readonly maxPages = MAX_PAGES) {
    this.memory = createMemory(maxPages);
  }

  /** A zeroed array. */
  allocate<T extends NumberArray>(Type: ArrayType<T>, length: number): T {
    const size = Math.max(1, Math.ceil((length * Type.BYTES_PER_ELEMENT) / ALIGNMENT)) * ALIGNMENT;
    const reused = this.takeFreeBlock(size);
    const start = reused ?? this.extend(size);
    if (start === undefined || !this.memory) return sharedArray(Type, length);

    const array = new Type(this.memory.buffer, start, length);
    if (reused !== undefined) array.fill(0);
    this.blocks.set(array, { start, size });
    this.buffers.add(array.buffer);
    return array;
  }

  /** Whether a kernel can address this array, at its `byteOffset`. */
  holds(array: NumberArray): boolean {
    return this.buffers.has(array.buffer);
  }

  /** The memory never shrinks, but a released array's space is handed out again. */
  release(array: NumberArray): void {
    const block = this.blocks.get(array);
    if (!block) return;
    this.blocks.delete(array);

    const free = this.freeBlocks;
    free.push(block);
    free.sort((a, b) => a.start - b.start);
    for (let index = free.length - 1; index > 0; index--) {
      const previous = free[index - 1];
      if (previous.start + previous.size === free[index].start) {
        previous.size += free.splice(index, 1)[0].size;
      }
    }
  }

  private takeFreeBlock(size: number): number | undefined {
    const index = this.freeBlocks.findIndex((block) => block.size >= size);
    if (index < 0) return undefined;
    const { start, size: available } = this.freeBlocks[index];
    if (available === size) this.freeBlocks.splice(index, 1);
    else this.freeBlocks[index] = { start: start + size, size: available - size };
    return start;
  }

  private extend(size: number): number | undefined {
    // The last byte stays unused, so that the address one past an array fits in 32 bits.
    const pages = Math.ceil((this.top + size + 1) / PAGE_BYTES);
    if (!this.memory || pages > this.maxPages) return undefined;
    try {
      const missing = pages - this.memory.buffer.byteLength / PAGE_BYTES;
      if (missing > 0) this.memory.grow(missing);
    } catch {
      return undefined;
    }
    const start = this.top;
    this.top += size;
    return start;
  }
}
