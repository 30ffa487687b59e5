// What the stages hand to each other. src/render/strokes/records.rs mirrors the records that the CPU writes or reads.
//
// Records are stored as whole vectors and unpacked, since a vector costs no more to load than one of its numbers.

// Four numbers of some 48 bits, each the sum of two parts.
struct Wide {
    high: vec4f,
    low: vec4f,
}

// Eye space is view space measured in pixels: x and y over `w_of` are pixels from the middle of the image, y down,
// and z is depth. So one pixel is `w_of` units long, in depth too.
struct Eye {
    from_world: array<Wide, 4>,
    // Undoes the shear and stretch of the projection, and keeps the unit.
    to_view: mat3x3f,
    clip_z: vec4f,
    near_plane: vec4f,
    // w is depth * w_slope + w_offset: the first term in perspective, the second without.
    w_slope: f32,
    w_offset: f32,
    // Eye units in a unit of the world.
    scale: f32,
    // The most that perspective widens a ball anywhere in the image.
    stretch: f32,
    // The least difference that the depth buffer is sure to tell.
    depth_step: f32,
    // 1 if all lines lie in one plane, so that none should hide another.
    coplanar: f32,
    // Zero, but no compiler can know.
    zero: u32,
}

const CAP_ROUND = 0u;
const CAP_BUTT = 1u;
const CAP_SQUARE = 2u;
const JOIN_ROUND = 0u;
const JOIN_MITER = 1u;

// An object's flags.
const SHOWN = 1u;
// Its points need their arc length.
const MEASURED = 2u;
// It hides what is behind it.
const OPAQUE = 4u;
// Its segments must find all others of their curve that they overlap, not only their neighbours.
const SEARCHED = 8u;
// It is thin enough to be a ribbon.
const THIN = 16u;

struct Look {
    color: vec3f,
    alpha: f32,
    half_width: f32,
    // In the world; zero for a line.
    radius: f32,
    // No less than the most that the transform lengthens anything.
    scale: f32,
    flags: u32,
    cap: u32,
    join: u32,
    // Places in `tables`. A dash is (start, end, period, length drawn in a period).
    dashes: u32,
    dash_count: u32,
    colors: u32,
    color_count: u32,
}

struct Object {
    to_world: array<Wide, 4>,
    look: array<vec4u, 3>,
}

// The first vector is all that a ribbon needs.
fn load_look(object: u32) -> Look {
    let a = objects[object].look[0];
    let b = objects[object].look[1];
    let c = objects[object].look[2];
    let color = vec4f(unpack2x16unorm(a.x), unpack2x16unorm(a.y));
    let size = bitcast<vec3f>(vec3u(a.z, b.xy));
    let bytes = vec3u(a.w, a.w >> 8u, a.w >> 16u) & vec3u(255u);
    return Look(color.rgb, color.a, size.x, size.y, size.z, bytes.x, bytes.y, bytes.z, b.z, b.w, c.x, c.y);
}

// Points come in strands: a head, two or more points of the curve, and a tail. Head and tail are not drawn. They
// repeat the nearest end, or at the seam of a closed curve hold the neighbour across it. Each corner is there twice.
//
//     HEAD  CAP  DRAWN  DRAWN|TWIN_AHEAD  TWIN_BEHIND  DRAWN  DRAWN|CAP|LAST  TAIL
struct Point {
    position: vec3f,
    // The object's index above `TAG_BITS` flags.
    tag: u32,
}

fn load_point(index: u32) -> Point {
    let stored = points[index];
    return Point(bitcast<vec3f>(stored.xyz), stored.w);
}

fn packed(point: Point) -> vec4u {
    return vec4u(bitcast<vec3u>(point.position), point.tag);
}

const HEAD = 1u;
const TAIL = 2u;
// A segment runs from the point before to this one, and shares its index.
const DRAWN = 4u;
const CAP = 8u;
const SEAM = 16u;
const TWIN_AHEAD = 32u;
const TWIN_BEHIND = 64u;
const LAST = 128u;
const TAG_BITS = 8u;

// What a segment of a wide line or a tube knows beyond its two points.
struct Link {
    // Its start in the dash pattern, its length, and the shares of the curve's length before its start and its end.
    along: vec4f,
    // The segments that may cover the same pixels: from x up to, but not including, y.
    rivals: vec2u,
    // The direction in which the line arrives, as two snorm16.
    arrival: u32,
    // How it starts in the low four bits, and how it ends in the next four. Zero if it draws nothing.
    ends: u32,
}

const END_CAP = 1u;
// Cut short where the rest is out of sight, or on another page.
const END_CUT = 2u;
const END_SMOOTH = 3u;
const END_CORNER = 4u;

// As in SVG: in half widths from the corner.
const MITER_LIMIT = 4.0;
// The furthest that a sample is from its pixel's centre, with a little to spare.
const SAMPLE_REACH = 0.45;
const TINY = 1e-30;
const FAR = 1e9;

@group(1) @binding(0) var<uniform> eye: Eye;

fn has(flags: u32, any_of: u32) -> bool {
    return (flags & any_of) != 0u;
}

fn ends_of(link: Link) -> vec2u {
    return vec2u(link.ends & 15u, link.ends >> 4u);
}

// The segments before and after the one at `index`, given its points' tags. Where there is none, it is the one itself.
fn neighbors_of(index: u32, start_tag: u32, end_tag: u32) -> vec2u {
    let back = u32(has(start_tag, DRAWN)) + 2u * u32(has(start_tag, TWIN_BEHIND));
    let on = u32(!has(end_tag, LAST)) + u32(has(end_tag, TWIN_AHEAD));
    return vec2u(index - back, index + on);
}

fn w_of(depth: f32) -> f32 {
    return depth * eye.w_slope + eye.w_offset;
}

fn pixel_of(position: vec3f) -> vec2f {
    return position.xy / w_of(position.z);
}

// A unit vector, or `otherwise` if there is no direction.
fn direction_or(vector: vec2f, otherwise: vec2f) -> vec2f {
    let square = dot(vector, vector);
    return select(otherwise, vector * inverseSqrt(max(square, TINY)), square > 1e-12);
}

fn across(direction: vec2f) -> vec2f {
    return vec2f(-direction.y, direction.x);
}

// How far from its centre line, in eye units, a tube may show.
fn tube_reach(look: Look) -> f32 {
    return look.radius * eye.scale * eye.stretch;
}
