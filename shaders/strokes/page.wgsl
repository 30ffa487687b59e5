// The buffers of one page, as every compute stage sees them.

const WORKGROUP = 64u;
// Spans in a block, and blocks in a group.
const RADIX = 128u;
const MOST_RUNS = 8u;

// Whether any object on the page has dashes or a gradient.
override ANY_MEASURED: bool = true;

struct Page {
    span_count: u32,
    part_count: u32,
    // The points that there is room for.
    capacity: u32,
    // Spans that one call draws: the first, one past the last, and the vertices for each point.
    runs: array<vec4u, MOST_RUNS>,
}

// The spans of one curve that are on this page.
struct Part {
    first_span: u32,
    span_count: u32,
    // The curve's spans on earlier pages, and on all.
    spans_before: u32,
    spans_in_all: u32,
    object: u32,
    // Places in `tables` and in `heap`.
    basis: u32,
    rows: u32,
    arcs: u32,
    // Pieces in the arc length table of a span.
    intervals: u32,
    step: u32,
    order: u32,
    // Zero, unless the host writes the rows: then 4 plus the kind of every inner joint.
    host: u32,
}

// A span's shape. Its lowest four bits are its joints.
//
// It reaches its start or its end, where a neighbour may carry on.
const OPENS = 0x10u;
const CLOSES = 0x20u;
// It is left to `walk`.
const HARD = 0x40u;
// Its points need their arc length.
const NEEDS_ARCS = 0x80u;
// It may be drawn as a ribbon, which can turn sharply only at a corner's twins.
const NEEDS_TWINS = 0x100u;
// Its corners are mitered or beveled, and so must not be rounded off by merging.
const KEEPS_CORNERS = 0x200u;
// The unit of six bits: the share of the tolerance that is left for merging. Zero unless it is short enough to merge.
const SLACK_UNIT = 0x400u;
const MOST_SLACK = 63u;
// The unit of the rest: how many stretches of it are in view.
const STRAND = 0x10000u;

// What `count` finds of a span.
struct Tally {
    part: u32,
    object: u32,
    shape: u32,
    // Points between the ends of strands, which can be thinned out.
    optional: u32,
}

// A span's role: how it hands over to the next. That one goes on with its strand,
const CONTINUED = 1u;
// from the very same point and not from a corner's twin,
const SMOOTH = 2u;
// and that point is left out, so that the next segment reaches back over it.
const MERGED = 4u;
// Times the first two, how the span before handed over to it.
const BEFORE = 8u;

// What `allocate` decides for a span.
struct Place {
    // The fixed and the optional points of the earlier spans of its block.
    before: vec2u,
    role: u32,
    // The arc length of the merged spans just before it.
    skipped: f32,
}

// Everything that one stage leaves for the next. All pages share these, and take turns.
struct Note {
    tally: vec4u,
    place: vec4u,
    // From its start to its end: pixels across, down and deep, and its length. Valid only if it has slack.
    leg: vec4f,
    // M·G in eye space: the coefficients of t³, t², t and 1.
    coefficients: mat4x4f,
}

struct State {
    walk_workgroups: atomic<u32>,
    link_workgroups: u32,
    hard_count: atomic<u32>,
    // Spans that `walk` ran out of steps on.
    exhausted: atomic<u32>,
    // Fixed points, optional points, spans in view, and spans with optional points.
    totals: vec4u,
    // One optional point in this many is kept. Zero until the points have been counted.
    divisor: u32,
    point_count: u32,
    capacity: u32,
    draws: array<vec4u, MOST_RUNS>,
    groups: array<vec4u, 32>,
    blocks: array<vec4u, 4096>,
    hard: array<u32>,
}

@group(1) @binding(1) var<uniform> page: Page;
@group(1) @binding(2) var<storage> objects: array<Object>;
@group(1) @binding(3) var<storage> parts: array<array<vec4u, 3>>;
// One more than there are spans, to mark the end.
@group(1) @binding(4) var<storage, read_write> notes: array<Note>;
@group(1) @binding(5) var<storage, read_write> state: State;
@group(1) @binding(6) var<storage, read_write> points: array<vec4u>;
@group(1) @binding(7) var<storage, read_write> links: array<Link>;

fn load_part(index: u32) -> Part {
    let a = parts[index][0];
    let b = parts[index][1];
    let c = parts[index][2];
    return Part(a.x, a.y, a.z, a.w, b.x, b.y, b.z, b.w, c.x, c.y, c.z, c.w);
}

fn load_tally(span: u32) -> Tally {
    let stored = notes[span].tally;
    return Tally(stored.x, stored.y, stored.z, stored.w);
}

fn store_tally(span: u32, tally: Tally) {
    notes[span].tally = vec4u(tally.part, tally.object, tally.shape, tally.optional);
}

fn load_place(span: u32) -> Place {
    let stored = notes[span].place;
    return Place(stored.xy, stored.z, bitcast<f32>(stored.w));
}

// A strand has a head, a start, an end and a tail, less those that it shares with its neighbours.
fn fixed_points(shape: u32, role: u32) -> u32 {
    return 4u * (shape / STRAND) - countOneBits(role & ~SMOOTH);
}

// A sum that stays at its ceiling instead of wrapping round.
fn capped_sum(a: vec4u, b: vec4u) -> vec4u {
    return min(a + b, vec4u(0x3fffffffu));
}

// The fixed and the optional points of all earlier spans.
fn counts_before(span: u32, place: Place) -> vec2u {
    let before_block = state.groups[span / (RADIX * RADIX)] + state.blocks[span / RADIX];
    return capped_sum(before_block, vec4u(place.before, 0u, 0u)).xy;
}

fn points_kept(counts: vec2u) -> u32 {
    return min(counts.x + counts.y / state.divisor, page.capacity);
}

fn first_point(span: u32) -> u32 {
    return points_kept(counts_before(span, load_place(span)));
}
