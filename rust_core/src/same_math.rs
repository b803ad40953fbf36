//! The C maths functions, replaced by those of the `libm` crate.
//!
//! `f64::sin` and its kin call the system's library, whose last bits differ from one platform to the
//! next. So do the crates that we use. With these definitions the linker binds all those calls to
//! one implementation, and results are the same bytes everywhere.

// Naming a symbol counts as unsafe. These have the signatures that the C standard gives them.
#![allow(unsafe_code)]

macro_rules! replace {
    ($($name:ident($($argument:ident),+);)*) => {$(
        #[unsafe(no_mangle)]
        extern "C" fn $name($($argument: f64),+) -> f64 {
            libm::$name($($argument),+)
        }
    )*};
}

replace! {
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

/// The compiler calls this where it finds the sine and the cosine of one angle.
#[unsafe(no_mangle)]
extern "C" fn sincos(
    x: f64,
    sine: &mut std::mem::MaybeUninit<f64>,
    cosine: &mut std::mem::MaybeUninit<f64>,
) {
    sine.write(libm::sin(x));
    cosine.write(libm::cos(x));
}
