//! JSON lines to and from the runner.

use std::io::{self, BufRead, BufReader, Write};
use std::os::unix::net::UnixStream;
use std::path::Path;
use std::sync::mpsc::{self, Receiver};
use std::{process, thread};

use serde_json::Value;

pub struct Channel {
    stream: UnixStream,
    lines: Receiver<String>,
}

impl Channel {
    /// Reads on a thread of its own, which ends the process when the channel closes: the main
    /// thread may be stuck inside the client by then.
    pub fn connect(path: impl AsRef<Path>) -> io::Result<Self> {
        let stream = UnixStream::connect(path)?;
        let reader = BufReader::new(stream.try_clone()?);
        let (sender, lines) = mpsc::channel();
        thread::spawn(move || {
            for line in reader.lines().map_while(Result::ok) {
                if sender.send(line).is_err() {
                    break;
                }
            }
            process::exit(0);
        });
        Ok(Self { stream, lines })
    }

    pub fn receive(&self) -> Option<String> {
        self.lines.recv().ok()
    }

    pub fn send(&mut self, message: &Value) -> io::Result<()> {
        let mut line = message.to_string();
        line.push('\n');
        self.stream.write_all(line.as_bytes())
    }
}
