// Reading a span, and bringing it into eye space.
//
// Curve points here are homogeneous: an eye position times a weight, and the weight.

// Rows of geometry, and arc length tables. A row is two entries: the high and the low parts of (x, y, z, weight).
// The lowest four bits of a span's first row tell its joints. The host's rows are one entry each.
@group(1) @binding(8) var<storage> heap: array<vec4u>;
// Bases, dashes and gradients. A basis up to degree 3 is the four rows of M, then their low parts.
@group(1) @binding(9) var<storage> tables: array<vec4f>;

const JOINT_END = 0u;
const JOINT_SEAM = 1u;
const JOINT_SMOOTH = 2u;
const JOINT_CORNER = 3u;
// The bits of the least power of two over 1e20.
const TOO_LARGE = 0x61000000u;

// Depth need not be as true as the picture: lines are lifted by more than this error.
const DEPTH_LENIENCE = 4.0;

struct Span {
    part: Part,
    // Within the part.
    index: u32,
}

fn span_at(index: u32, part_index: u32) -> Span {
    let part = load_part(part_index);
    return Span(part, index - part.first_span);
}

// An unusable row has no weight.
fn row_of(span: Span, index: u32) -> Wide {
    let row = span.index * span.part.step + index;
    let from_host = span.part.host != 0u;
    let place = span.part.rows + select(2u * row, row, from_host);
    let high = heap[place];
    let low = bitcast<vec4f>(heap[place + u32(!from_host)]);
    // WGSL promises nothing for NaN or infinity, so what a host's shader got wrong is caught by its bits.
    let usable = all((high.xyz & vec3u(0x7f800000u)) < vec3u(TOO_LARGE));
    let host_row = select(vec4f(), vec4f(bitcast<vec3f>(high.xyz), 1.0), usable);
    return Wide(select(bitcast<vec4f>(high), host_row, from_host), select(low, vec4f(), from_host));
}

// The joints at a span's start and end.
fn joints_of(span: Span) -> vec2u {
    let part = span.part;
    // Not by way of a float, which would be subnormal and might be flushed to zero.
    let bits = heap[part.rows + select(2u * span.index * part.step + 1u, 0u, part.host != 0u)].w;
    let in_curve = part.spans_before + span.index;
    let curve_ends = vec2(in_curve == 0u, in_curve + 1u == part.spans_in_all);
    let host_joints = select(vec2u(part.host & 3u), vec2u(JOINT_END), curve_ends);
    let joints = select(joints_in(bits), host_joints, part.host != 0u);
    let part_ends = vec2(span.index == 0u, span.index + 1u == part.span_count);
    return select(joints, min(joints, vec2u(JOINT_SEAM)), part_ends);
}

fn eye_position(to_world: array<Wide, 4>, row: Wide) -> Wide {
    return wide_transform(eye.from_world, wide_transform(to_world, row));
}

// A span of degree 3 or less in plain f32.
struct Cubic {
    // Of t³, t², t and 1.
    coefficients: mat4x4f,
    // About the most that rounding has moved a point across the view.
    noise: f32,
    usable: bool,
}

fn linear_part(columns: array<Wide, 4>) -> mat3x3f {
    return mat3x3f(columns[0].high.xyz, columns[1].high.xyz, columns[2].high.xyz);
}

// A row's offset from the span's first, and its weight.
fn offset_row(span: Span, index: u32, first: Wide) -> vec4f {
    let row = row_of(span, min(index, span.part.order - 1u));
    return vec4f(rounded(row.high - first.high).xyz + rounded(row.low - first.low).xyz, row.high.w);
}

fn placed(offset: vec4f, turn: mat3x3f, origin: vec3f) -> vec4f {
    return vec4f(turn * offset.xyz + origin, 1.0) * offset.w;
}

// M·G. Only the first row takes the wide path; the others are offsets from it, which are as small as the span.
fn cubic_of(span: Span, look: Look) -> Cubic {
    let first = row_of(span, 0u);
    let to_world = objects[span.part.object].to_world;
    let origin = eye_position(to_world, first).high.xyz;
    let turn = linear_part(eye.from_world) * linear_part(to_world);
    let b = offset_row(span, 1u, first);
    let c = offset_row(span, 2u, first);
    let d = offset_row(span, 3u, first);
    let a = vec4f(0.0, 0.0, 0.0, first.high.w);
    let g = mat4x4f(placed(a, turn, origin), placed(b, turn, origin), placed(c, turn, origin), placed(d, turn, origin));
    let at = span.part.basis;
    let m = mat4x4f(tables[at], tables[at + 1u], tables[at + 2u], tables[at + 3u]);

    let most = max(max(a, abs(b)), max(abs(c), abs(d)));
    let size = (most.x + most.y + most.z) * look.scale * eye.scale * eye.stretch;
    return Cubic(g * m, 1e-6 * (size + abs(origin.x) + abs(origin.y)) * most.w, min(min(a.w, b.w), min(c.w, d.w)) > 0.0);
}

// A part's arcs are an entry for each span, then each span's table of cubics from t to arc length.
// The host's curves have none, and are measured by t.
fn arc_at(span: Span, t: f32) -> f32 {
    let part = span.part;
    let scaled = t * f32(part.intervals);
    let interval = min(u32(scaled), max(part.intervals, 1u) - 1u);
    let c = bitcast<vec4f>(heap[part.arcs + part.span_count + span.index * part.intervals + interval]);
    let u = scaled - f32(interval);
    return select(((c.x * u + c.y) * u + c.z) * u + c.w, t, part.host != 0u);
}

// The span's start in the dash pattern, the share of the curve before it, and the share in a unit of length.
fn span_along(span: Span) -> vec3f {
    let part = span.part;
    let by_parameter = vec3f(0.0, f32(part.spans_before + span.index), 1.0) / f32(part.spans_in_all);
    return select(bitcast<vec4f>(heap[part.arcs + span.index]).xyz, by_parameter, part.host != 0u);
}

fn weighted_w(point: vec4f) -> f32 {
    return point.z * eye.w_slope + point.w * eye.w_offset;
}

// How far beyond the image a centre line can still show: in pixels, plus eye units.
fn margin_of(look: Look) -> vec2f {
    let pointed = select(1.5, MITER_LIMIT, look.join == JOIN_MITER);
    return vec2f(select(look.half_width * pointed, 0.0, look.radius > 0.0) + 2.0, tube_reach(look));
}

// How far a point is inside each of the four sides of the view. It is linear in the point.
fn inside_sides(point: vec4f, margin: vec2f) -> vec4f {
    let room = (0.5 * frame.size + margin.x) * weighted_w(point) + margin.y * point.w;
    return vec4f(room - point.xy, room + point.xy);
}

// Flat ends and sharp corners turn with the last segment, so wide lines that have them need it to point truer.
fn tolerance_of(look: Look) -> f32 {
    let round = look.radius > 0.0 || (look.cap == CAP_ROUND && look.join == JOIN_ROUND);
    return frame.tolerance / select(clamp(look.half_width, 1.0, 16.0), 1.0, round);
}

fn depth_weight(look: Look) -> f32 {
    return select(1.0 / DEPTH_LENIENCE, 1.0, look.radius > 0.0);
}

fn joints_in(shape: u32) -> vec2u {
    return vec2u(shape, shape >> 2u) & vec2u(3u);
}

// The flags of a span that reaches its start, its end, or both.
fn joining_flags(shape: u32, reaches: vec2<bool>) -> u32 {
    let joins = reaches & (joints_in(shape) >= vec2u(JOINT_SMOOTH));
    return u32(joins.x) * OPENS + u32(joins.y) * CLOSES;
}
