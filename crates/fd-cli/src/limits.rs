//! What keeps a run from being killed: a default memory limit, and caught signals.

use std::fs;
use std::io;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use signal_hook::consts::{SIGINT, SIGTERM};

/// The unit of `--memory-limit`.
pub const MEGABYTE: usize = 1 << 20;

/// A flag that Ctrl-C and SIGTERM set from now on, instead of ending the process.
pub fn catch_signals() -> io::Result<Arc<AtomicBool>> {
    let flag = Arc::new(AtomicBool::new(false));
    for signal in [SIGINT, SIGTERM] {
        signal_hook::flag::register(signal, Arc::clone(&flag))?;
    }
    Ok(flag)
}

/// In bytes: a third of the memory that this process can get, and at most 2048 MB.
///
/// A growing array may need twice its size, and the model takes memory too.
pub fn default_memory_limit() -> usize {
    const MOST: u64 = 2048;
    let room = available_memory(|path| fs::read_to_string(path).ok());
    let megabytes = room.map_or(MOST, |bytes| bytes / 3 / MEGABYTE as u64);
    (megabytes.clamp(1, MOST) as usize).saturating_mul(MEGABYTE)
}

/// The least that Linux allows: by free memory, `ulimit`, and every enclosing control group.
fn available_memory(read: impl Fn(&Path) -> Option<String>) -> Option<u64> {
    let number_after = |path: &Path, label: &str| -> Option<u64> {
        read(path)?.split_once(label)?.1.split_whitespace().next()?.parse().ok()
    };
    let mut bounds = vec![
        number_after("/proc/meminfo".as_ref(), "MemAvailable:").map(|kilobytes| kilobytes << 10),
        number_after("/proc/self/limits".as_ref(), "Max address space"),
        number_after("/proc/self/limits".as_ref(), "Max data size"),
    ];
    for line in read("/proc/self/cgroup".as_ref()).unwrap_or_default().lines() {
        let (root, group, file) = match line.splitn(3, ':').collect::<Vec<_>>()[..] {
            [_, "", group] => ("/sys/fs/cgroup", group, "memory.max"),
            [_, "memory", group] => ("/sys/fs/cgroup/memory", group, "memory.limit_in_bytes"),
            _ => continue,
        };
        let groups = Path::new(group.trim_start_matches('/')).ancestors();
        bounds.extend(groups.map(|at| number_after(&Path::new(root).join(at).join(file), "")));
    }
    bounds.into_iter().flatten().min()
}

#[cfg(test)]
mod tests {
    use super::*;

    const MEMINFO: (&str, &str) = ("/proc/meminfo", "MemTotal: 9 kB\nMemAvailable:   8 kB\n");

    fn available(files: &[(&str, &str)]) -> Option<u64> {
        available_memory(|path| {
            files.iter().find(|(name, _)| path == Path::new(name)).map(|file| file.1.to_owned())
        })
    }

    #[test]
    fn takes_the_least_bound() {
        assert_eq!(available(&[]), None);
        assert_eq!(available(&[MEMINFO]), Some(8192));
        let limits = "Max data size unlimited unlimited bytes\nMax address space 700 900 bytes\n";
        assert_eq!(available(&[MEMINFO, ("/proc/self/limits", limits)]), Some(700));
    }

    #[test]
    fn looks_at_every_enclosing_control_group() {
        let version_2 = [
            MEMINFO,
            ("/proc/self/cgroup", "0::/jobs/7\n"),
            ("/sys/fs/cgroup/jobs/7/memory.max", "max\n"),
            ("/sys/fs/cgroup/jobs/memory.max", "500\n"),
        ];
        assert_eq!(available(&version_2), Some(500));
        let version_1 = [
            MEMINFO,
            ("/proc/self/cgroup", "5:cpu:/\n4:memory:/docker/abc\n"),
            ("/sys/fs/cgroup/memory/memory.limit_in_bytes", "300\n"),
        ];
        assert_eq!(available(&version_1), Some(300));
    }
}
