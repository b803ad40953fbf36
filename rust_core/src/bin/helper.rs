//! The core as a program, for a Python that cannot load it as a module.
//!
//! Each message is its length, as eight little-endian bytes, and then so many bytes. The program
//! first sends its version. It then answers each request on standard input, as `api::answer` does.
//! It ends as soon as standard input does, even in the middle of a job, so it never outlives its
//! caller.

use std::io::{self, Read, Write};

use sample_spheres_core::{Cancel, api};

fn send(message: &[u8]) -> io::Result<()> {
    let mut output = io::stdout().lock();
    output.write_all(&(message.len() as u64).to_le_bytes())?;
    output.write_all(message)?;
    output.flush()
}

fn receive() -> io::Result<Vec<u8>> {
    let (mut input, mut length, mut message) = (io::stdin().lock(), [0; 8], Vec::new());
    input.read_exact(&mut length)?;
    input.take(u64::from_le_bytes(length)).read_to_end(&mut message)?;
    Ok(message)
}

fn main() -> io::Result<()> {
    // A panic travels in the reply, as an error.
    std::panic::set_hook(Box::new(|_| {}));
    let pool =
        rayon::ThreadPoolBuilder::new().stack_size(api::STACK).build().map_err(io::Error::other)?;
    send(api::VERSION.as_bytes())?;
    while let Ok(request) = receive() {
        // If the reply cannot be sent, the caller is gone, and standard input ends too.
        pool.spawn(move || drop(send(&api::answer(&request, &Cancel::default()))));
    }
    Ok(())
}
