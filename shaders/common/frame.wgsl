// The view of one frame. Mirrors `Uniform` in src/render/frame.rs.
//
// Positions are taken relative to an anchor near the viewer before they meet a matrix, so that f32 rounding follows
// the distance from the viewer and not the distance from the world's origin.

struct Frame {
    clip_from_anchored: mat4x4f,
    view_from_anchored: mat4x4f,
    // The image, in pixels.
    size: vec2f,
    // The furthest, in pixels, that what is drawn may be from the true shape.
    tolerance: f32,
    // 1 if the anchor is the eye of a perspective view, 0 if the view is orthographic.
    perspective: f32,
    // The pixels that one unit covers where clip w is 1.
    pixels_per_unit: f32,
    // The sign of a step in depth that moves towards the viewer.
    towards_viewer: f32,
}

@group(0) @binding(0) var<uniform> frame: Frame;
