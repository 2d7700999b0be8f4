// Array access by address and index. The optimiser inlines all of these.

export function i32At(array: usize, index: i32): i32 {
  return load<i32>(array + (usize(index) << 2));
}

export function f64At(array: usize, index: i32): f64 {
  return load<f64>(array + (usize(index) << 3));
}

export function setF64(array: usize, index: i32, value: f64): void {
  store<f64>(array + (usize(index) << 3), value);
}

export function f32At(array: usize, index: i32): f32 {
  return load<f32>(array + (usize(index) << 2));
}

export function setF32(array: usize, index: i32, value: f32): void {
  store<f32>(array + (usize(index) << 2), value);
}

/** The address of a row of 32-bit items. */
export function rowAt(array: usize, row: i32, width: i32): usize {
  return array + ((usize(row) * usize(width)) << 2);
}
