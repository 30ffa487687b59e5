//! Sending only what changed, in few writes.

use bytemuck::Pod;
use wgpu::BufferUsages as Usages;

use crate::gpu::buffer;

/// Writes are gathered up to this many bytes.
const GATHERED: usize = 1 << 20;

/// Joins writes that follow one another in a buffer, and counts their bytes.
pub(super) struct Uploader<'a> {
    queue: &'a wgpu::Queue,
    /// The buffer and the offset that `bytes` go to.
    destination: Option<(wgpu::Buffer, u64)>,
    bytes: Vec<u8>,
    sent: u64,
}

impl<'a> Uploader<'a> {
    pub fn new(queue: &'a wgpu::Queue) -> Self {
        Self { queue, destination: None, bytes: Vec::new(), sent: 0 }
    }

    pub fn write<T: Pod>(&mut self, buffer: &wgpu::Buffer, offset: u64, items: &[T]) {
        let follows = |(last, start): &(wgpu::Buffer, u64)| last == buffer && start + self.bytes.len() as u64 == offset;
        if self.bytes.len() >= GATHERED || !self.destination.as_ref().is_some_and(follows) {
            self.flush();
            self.destination = Some((buffer.clone(), offset));
        }
        self.bytes.extend_from_slice(bytemuck::cast_slice(items));
    }

    fn flush(&mut self) {
        if let Some((buffer, offset)) = self.destination.take() {
            self.queue.write_buffer(&buffer, offset, &self.bytes);
            self.sent += self.bytes.len() as u64;
            self.bytes.clear();
        }
    }

    /// Sends the rest, and returns the bytes sent in all.
    pub fn finish(mut self) -> u64 {
        self.flush();
        self.sent
    }
}

impl Drop for Uploader<'_> {
    /// What has been written counts as being on the device, even if the frame then fails.
    fn drop(&mut self) {
        self.flush();
    }
}

/// A buffer that is replaced by an empty one when it is too small, or far too large.
pub(super) struct Elastic {
    pub buffer: wgpu::Buffer,
    label: &'static str,
}

impl Elastic {
    /// Room for one of any record, since an empty buffer cannot be bound.
    const SMALLEST: u64 = 1024;
    /// Of the room that is left for growth.
    const MOST_SPARE: u64 = 2 << 20;

    pub fn new(device: &wgpu::Device, label: &'static str, usage: Usages) -> Self {
        Self { buffer: buffer::zeroed(device, label, Self::SMALLEST, usage | Usages::STORAGE), label }
    }

    /// Returns whether the contents were lost.
    pub fn fit(&mut self, device: &wgpu::Device, bytes: u64) -> bool {
        let fits = (bytes..=8 * bytes.max(Self::SMALLEST)).contains(&self.buffer.size());
        if !fits {
            let roomy = bytes + (bytes / 4).min(Self::MOST_SPARE);
            self.resize(device, roomy.next_multiple_of(Self::SMALLEST).min(buffer::binding_limit(device)));
        }
        !fits
    }

    pub fn resize(&mut self, device: &wgpu::Device, bytes: u64) {
        if self.buffer.size() != bytes.max(Self::SMALLEST) {
            self.buffer = buffer::zeroed(device, self.label, bytes.max(Self::SMALLEST), self.buffer.usage());
        }
    }
}

/// An array on the device, with a copy to compare new contents against.
pub(super) struct Mirror<T> {
    storage: Elastic,
    items: Vec<T>,
}

impl<T: Pod + PartialEq> Mirror<T> {
    pub fn new(device: &wgpu::Device, label: &'static str) -> Self {
        Self { storage: Elastic::new(device, label, Usages::COPY_DST), items: Vec::new() }
    }

    pub fn buffer(&self) -> &wgpu::Buffer {
        &self.storage.buffer
    }

    pub fn items(&self) -> &[T] {
        &self.items
    }

    pub fn set(&mut self, index: usize, item: T, uploader: &mut Uploader<'_>) {
        if std::mem::replace(&mut self.items[index], item) != item {
            uploader.write(self.buffer(), (index * size_of::<T>()) as u64, &[item]);
        }
    }

    pub fn replace(&mut self, items: Vec<T>, device: &wgpu::Device, uploader: &mut Uploader<'_>) {
        if self.storage.fit(device, size_of_val(&items[..]) as u64) {
            self.items.clear();
        }
        for (index, item) in items.iter().enumerate().filter(|&(index, item)| self.items.get(index) != Some(item)) {
            uploader.write(self.buffer(), (index * size_of::<T>()) as u64, &[*item]);
        }
        self.items = items;
    }
}
