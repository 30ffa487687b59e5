// Draws wide lines and tubes segment by segment, so that each pixel of a curve is blended exactly once.
//
// Each segment is a rectangle on the screen, and `ink_at` (line.wgsl or tube.wgsl) says how it covers a pixel.
// A fragment asks the same of its rivals, and gives way if one of them has a better claim. All claims come from one
// call in one loop, so every fragment at a pixel ranks them alike, and one is left.

// Whether the page has a tree of boxes.
override ANY_SEARCHED: bool = true;

// Nodes and segments that a fragment tries before it draws regardless.
const CLAIM_BUDGET = 2048;
// The best rivals are nearly always close by, so the search starts this far back and wraps round.
const LOOK_BACK = 4u;

struct Ink {
    coverage: f32,
    depth: f32,
    // From 0 at the segment's start to 1 at its end.
    along: f32,
    // Of a tube, in view space. w is 1 on its side and 0 on a round end.
    normal: vec4f,
}

struct Segment {
    start: vec3f,
    end: vec3f,
    link: Link,
}

// The vertex stage reads what every fragment of the segment needs, once for them all.
struct Corner {
    @builtin(position) position: vec4f,
    @location(0) pixel: vec2f,
    // The segment's index and its object's, and its rivals.
    @location(1) @interpolate(flat, either) indices: vec4u,
    // The link's arrival and ends; the look's flags, and its cap and join.
    @location(2) @interpolate(flat, either) bits: vec4u,
    @location(3) @interpolate(flat, either) color: vec4f,
    // With the half width, and the radius.
    @location(4) @interpolate(flat, either) start: vec4f,
    @location(5) @interpolate(flat, either) end: vec4f,
    // The neighbouring segments of a tube. Where there is none, this one stands in.
    @location(6) @interpolate(flat, either) before_start: vec3f,
    @location(7) @interpolate(flat, either) before_end: vec3f,
    @location(8) @interpolate(flat, either) after_start: vec3f,
    @location(9) @interpolate(flat, either) after_end: vec3f,
    // A tube's tangents at the segment's ends. w is 1 if the tube goes on smoothly there.
    @location(10) @interpolate(flat, either) start_tangent: vec4f,
    @location(11) @interpolate(flat, either) end_tangent: vec4f,
}

fn segment_at(index: u32) -> Segment {
    return Segment(load_point(max(index, 1u) - 1u).position, load_point(index).position, links[index]);
}

@vertex
fn vertex(@builtin(vertex_index) id: u32) -> Corner {
    let index = id / 6u;
    let own = segment_at(index);
    let object = load_point(index).tag >> TAG_BITS;
    let look = load_look(object);
    var corner: Corner;
    corner.indices = vec4u(index, object, own.link.rivals);
    corner.bits = vec4u(own.link.arrival, own.link.ends, look.flags, look.cap | (look.join << 8u));
    corner.color = vec4f(look.color, look.alpha);
    corner.start = vec4f(own.start, look.half_width);
    corner.end = vec4f(own.end, look.radius);
    let outline = fit_to_neighbors(&corner, outline_of(own.start, own.end, own.link, look), look);

    // Two triangles: bit n of each mask is for vertex n.
    let at_end = has(0x2cu >> (id % 6u), 1u);
    let side = select(-1.0, 1.0, has(0x32u >> (id % 6u), 1u));
    let reach = outline.reach - select(SAMPLE_REACH - 0.02, 0.0, MULTISAMPLED);
    let offset = outline.direction * select(-reach.x, reach.y, at_end) + across(outline.direction) * (side * reach.z);
    let shown = own.link.ends != 0u && (!CORES || has(look.flags, OPAQUE));
    corner.pixel = select(vec2f(), select(outline.start, outline.end, at_end) + offset, shown);
    corner.position = clip_position(corner.pixel, 0.5);
    return corner;
}

fn look_of(corner: Corner) -> Look {
    var look = Look();
    if ANY_MEASURED {
        look = load_look(corner.indices.y);
    }
    look.color = corner.color.rgb;
    look.alpha = corner.color.a;
    look.half_width = corner.start.w;
    look.radius = corner.end.w;
    look.flags = corner.bits.z;
    look.cap = corner.bits.w & 255u;
    look.join = corner.bits.w >> 8u;
    return look;
}

fn own_segment(corner: Corner) -> Segment {
    var link = Link(vec4f(), corner.indices.zw, corner.bits.x, corner.bits.y);
    if ANY_MEASURED {
        link.along = links[corner.indices.x].along;
    }
    return Segment(corner.start.xyz, corner.end.xyz, link);
}

fn rival_segment(corner: Corner, index: u32) -> Segment {
    if !IS_TUBE || ANY_SEARCHED || ANY_MEASURED {
        return segment_at(index);
    }
    let earlier = index < corner.indices.x;
    let start = select(corner.after_start, corner.before_start, earlier);
    return Segment(start, select(corner.after_end, corner.before_end, earlier), own_segment(corner).link);
}

// Ranked by x, then y. The nearest of those that cover alike wins, since it is the last to be hidden. The parts of a
// line that are equally deep to a pixel tie, and then the later one wins.
fn claim_of(ink: Ink) -> vec2f {
    // Whatever has written depth counts as full, or it would give way to something that it hides.
    let coverage = select(ink.coverage, 1.0, ink.coverage >= CORE - CORE_SLACK);
    if IS_TUBE {
        return vec2f(coverage, -ink.depth);
    }
    let pixels_deep = select(ink.depth, log(max(ink.depth, TINY)) / max(eye.w_slope, TINY), eye.w_slope > 0.0);
    return vec2f(coverage, -round(pixels_deep));
}

fn beats(a: vec2f, b: vec2f, on_a_tie: bool) -> bool {
    return select(select(on_a_tie, a.y > b.y, a.y != b.y), a.x > b.x, a.x != b.x);
}

// The segment's ink, with no coverage if the pixel is another's.
fn owned_ink(corner: Corner, pixel: vec2f, look: Look) -> Ink {
    let index = corner.indices.x;
    let rivals = corner.indices.zw;
    let turn = max(index, rivals.x + LOOK_BACK) - LOOK_BACK;
    var rest = vec2u(turn, rivals.y);
    var candidate = index;
    var segment = own_segment(corner);
    var own = Ink();
    var claim = vec2f();
    for (var budget = CLAIM_BUDGET; budget > 0; budget--) {
        let ink = ink_at(segment, pixel, look);
        let rival_claim = claim_of(ink);
        if candidate == index {
            own = ink;
            claim = rival_claim;
            own.coverage = select(claim.x, 0.0, is_drawn_elsewhere(ink, look));
        } else if segment.link.ends != 0u && beats(rival_claim, claim, candidate > index) {
            own.coverage = 0.0;
        }
        // Drawing one opaque colour twice does no harm.
        if own.coverage <= 0.0 || (own.coverage >= 1.0 && has(look.flags, OPAQUE) && look.color_count == 0u) {
            break;
        }
        rest.x += u32(rest.x == index);
        if ANY_SEARCHED {
            rest.x = skip_clear(rest.x, rest.y, pixel.xyxy, &budget);
            rest.x += u32(rest.x == index);
        }
        rest = select(rest, vec2u(rivals.x, turn), rest.x >= rivals.y);
        if rest.x >= rest.y {
            break;
        }
        candidate = rest.x;
        segment = rival_segment(corner, candidate);
        rest.x++;
    }
    return own;
}

struct Painted {
    @location(0) color: vec4f,
    @builtin(frag_depth) depth: f32,
}

fn paint(corner: Corner) -> Painted {
    // The pixel's centre to the bit, wherever the host has put its viewport.
    let pixel = floor(corner.pixel + 0.5 * frame.size) + 0.5 - 0.5 * frame.size;
    let look = look_of(corner);
    var ink: Ink;
    if CORES {
        ink = ink_at(own_segment(corner), pixel, look);
        ink.coverage = f32(ink.coverage >= CORE);
    } else {
        ink = owned_ink(corner, pixel, look);
    }
    let depth = buffer_depth(pixel, ink.depth, lift_of(ink, look));
    let color = shade(corner, ink, color_at(ink.along, own_segment(corner).link, look)) * ink.coverage;
    return Painted(select(vec4f(), color, depth == saturate(depth)), depth);
}

@fragment
fn fragment(corner: Corner) -> @location(0) vec4f {
    return paint(corner).color;
}

@fragment
fn fragment_with_depth(corner: Corner) -> Painted {
    let painted = paint(corner);
    if painted.color.a <= 0.0 {
        discard;
    }
    return painted;
}
