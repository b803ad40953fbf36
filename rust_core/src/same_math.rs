//! The C maths functions, replaced by those of the `libm` crate.
//!
//! `f64::sin` and its kin call the system's library, whose last bits differ from one platform to the
//! next. So do the crates that we use. With these definitions the linker binds all those calls to
//! one implementation, and results are the same bytes everywhere.

// Naming a symbol counts as unsafe. These have the signatures that the C standard gives them.
#![allow(unsafe_code)]

use std::mem::MaybeUninit;

macro_rules! replace {
    ($number:ty: $($name:ident($($argument:ident),+);)*) => {$(
        #[unsafe(no_mangle)]
        extern "C" fn $name($($argument: $number),+) -> $number {
            libm::$name($($argument),+)
        }
    )*};
}

replace! {
    f64:
    acos(x);
    asin(x);
    atan(x);
    atan2(y, x);
    cbrt(x);
    cos(x);
    exp(x);
    exp2(x);
    hypot(x, y);
    log(x);
    log10(x);
    log2(x);
    pow(x, y);
    sin(x);
    tan(x);
}

// resvg works in these, and a mosaic takes its colours from that.
replace! {
    f32:
    acosf(x);
    atan2f(y, x);
    cosf(x);
    hypotf(x, y);
    powf(x, y);
    sinf(x);
}

/// The compiler calls this where it finds the sine and the cosine of one angle.
#[unsafe(no_mangle)]
extern "C" fn sincos(x: f64, sine: &mut MaybeUninit<f64>, cosine: &mut MaybeUninit<f64>) {
    sine.write(libm::sin(x));
    cosine.write(libm::cos(x));
}

/// MinGW has this in one object with the last, so the linker takes both from here or neither.
#[unsafe(no_mangle)]
extern "C" fn sincosf(x: f32, sine: &mut MaybeUninit<f32>, cosine: &mut MaybeUninit<f32>) {
    sine.write(libm::sinf(x));
    cosine.write(libm::cosf(x));
}
