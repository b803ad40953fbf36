//! The core as a program, for a Python that cannot load it as a module.
//!
//! Each message is its length, as eight little-endian bytes, and then so many bytes. The program
//! first sends its version. It then answers each request on standard input, as `api::answer` does.
//! While it works it sends its progress, as messages of one byte: the percentage that is done.
//! It ends as soon as standard input does, even in the middle of a job, so it never outlives its
//! caller.

use std::io::{self, Read, Write};
use std::sync::{Arc, mpsc};
use std::time::Duration;

use sample_spheres_core::{Cancel, api};

/// How often the progress of a job is looked at.
const POLL: Duration = Duration::from_millis(100);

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

/// A function that answers one request, and reports its progress until then.
fn serve_with(pool: rayon::ThreadPool) -> impl FnMut(Vec<u8>) -> io::Result<()> {
    let session = Arc::new(api::Session::default());
    move |request| {
        let (cancel, (sender, replies)) = (Cancel::default(), mpsc::channel());
        let (session, watched) = (Arc::clone(&session), cancel.clone());
        pool.spawn(move || drop(sender.send(api::answer(&request, &session, &watched))));
        loop {
            match replies.recv_timeout(POLL) {
                Ok(reply) => return send(&reply),
                Err(_) => send(&[cancel.percent()])?,
            }
        }
    }
}

fn main() -> io::Result<()> {
    // A panic travels in the reply, as an error.
    std::panic::set_hook(Box::new(|_| {}));
    let pool =
        rayon::ThreadPoolBuilder::new().stack_size(api::STACK).build().map_err(io::Error::other)?;
    send(api::VERSION.as_bytes())?;
    let (requests, pending) = mpsc::channel::<Vec<u8>>();
    // This thread only reads, so that it sees the end of its input at once.
    std::thread::spawn(move || pending.into_iter().try_for_each(serve_with(pool)));
    while let Ok(request) = receive() {
        requests.send(request).map_err(io::Error::other)?;
    }
    Ok(())
}
