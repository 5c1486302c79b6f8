// The working precision. In an F64 build on the CPU, `f32` means f64.

@if(F64) const EPSILON = 2.220446049250313e-16;
@else const EPSILON = 1.1920929e-7;

// Finite stand-ins for infinity and for zero.
@if(F64) const HUGE = 1e300;
@else const HUGE = 1e37;
@if(F64) const TINY = 1e-300;
@else const TINY = 1e-37;

// False for NaN too. A GPU's compiler may drop comparisons with NaN.
fn isFinite(x: f32) -> bool {
  @if(CPU) return abs(x) < HUGE;
  @else return (bitcast<u32>(x) & 0x7fffffffu) < bitcast<u32>(f32(HUGE));
}
