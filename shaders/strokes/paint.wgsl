// What ribbons, wide lines and tubes share when they are drawn.

@group(1) @binding(1) var<storage> objects: array<Object>;
@group(1) @binding(2) var<storage> points: array<vec4u>;
@group(1) @binding(3) var<storage> links: array<Link>;
@group(1) @binding(4) var<storage> boxes: array<vec4f>;
@group(1) @binding(5) var<storage> tables: array<vec4f>;

// Whether this pass draws only the fully covered pixels of opaque objects, and writes their depth.
override CORES: bool = false;
// Whether samples of a pixel other than its centre count.
override MULTISAMPLED: bool = false;

// Coverage from which a pixel counts as full.
const CORE = 0.99;
// The two passes are compiled apart, and may round a coverage differently.
const CORE_SLACK = 0.001;
// The steepest slope, in depth over distance on the screen, of a surface on which a line keeps its whole width.
const STEEPEST_SURFACE = 2.5;
// Pixels of depth that flattening may put between a curve and the surface that it lies on.
const DEPTH_ERROR = 2.0;

// Hairlines are drawn one pixel wide, and fainter.
fn drawn_radius(half_width: f32) -> f32 {
    return max(half_width, 0.5);
}

fn hairline_fade(half_width: f32) -> f32 {
    return min(2.0 * half_width, 1.0);
}

// The width of an antialiased edge: the distance across the line between pixels of one row or column. With it, the
// coverages of such a row add up to the line's width exactly, at any angle.
fn edge_width(direction: vec2f) -> f32 {
    return max(abs(direction.x), abs(direction.y));
}

// How far a cap lengthens a line, if it is drawn as a rectangle of the same area.
fn cap_length(cap: u32, half_width: f32) -> f32 {
    return half_width * select(f32(cap == CAP_SQUARE), 0.7854, cap == CAP_ROUND);
}

// Pixels by which a line is moved towards the viewer. Its colour is tested well in front of where it is, and the
// depth that it leaves is its own, so that lines which touch keep the order in which they were inserted.
fn line_lift(half_width: f32) -> f32 {
    let lift = DEPTH_ERROR + STEEPEST_SURFACE * (drawn_radius(half_width) + 0.5);
    return select(lift, -lift * eye.coplanar, CORES);
}

// The depth buffer's value for a depth in eye space, lifted by some pixels but never past the near plane.
fn buffer_depth(pixel: vec2f, depth: f32, lift: f32) -> f32 {
    let lifted = depth - lift * w_of(depth) / max(1.0, 2.0 * abs(lift) * eye.w_slope);
    let w = w_of(lifted);
    let z = dot(eye.clip_z, vec4f(pixel * w, lifted, 1.0)) / w;
    let nudged = z + f32(lift > 0.0) * frame.towards_viewer * (eye.depth_step + 5e-7 * z);
    return select(max(nudged, 0.0), min(nudged, 1.0), frame.towards_viewer > 0.0);
}

fn clip_position(pixel: vec2f, z: f32) -> vec4f {
    return vec4f(pixel * vec2f(2.0, -2.0) / frame.size, z, 1.0);
}
