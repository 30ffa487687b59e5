// Tells each segment of a wide line or a tube how it meets its neighbours, and which segments may overlap it.

@group(1) @binding(8) var<storage, read_write> boxes: array<vec4f>;

// The level of the tree that `merge_boxes` builds.
override LEVEL: u32 = 2u;

// Repeated points that a joint looks past.
const MOST_REPEATS = 12u;
// Nodes and segments that are tried from each end of a curve, before all the rest are taken for rivals.
const SEARCH_BUDGET = 256;

struct Neighbor {
    // One of the END constants.
    kind: u32,
    // Along the curve, on the screen.
    direction: vec2f,
}

// What lies beyond the point at `index`, going back or on.
fn neighbor(index: u32, onwards: bool) -> Neighbor {
    var at = index;
    var kind = END_SMOOTH;
    for (var tries = 0u; tries < MOST_REPEATS; tries++) {
        let next = min(select(at - 1u, at + 1u, onwards), state.point_count - 1u);
        let here = load_point(at);
        let there = load_point(next);
        let leg = (pixel_of(there.position) - pixel_of(here.position)) * select(-1.0, 1.0, onwards);
        let direction = direction_or(leg, vec2f());
        let twins = has(here.tag, select(TWIN_BEHIND, TWIN_AHEAD, onwards));
        kind = select(kind, END_CORNER, twins || has(here.tag, SEAM));
        if !twins && any(direction != vec2f()) {
            // The direction of so short a leg is mostly rounding, and must not grow a miter.
            return Neighbor(select(END_SMOOTH, kind, length(leg) > 1e-3), direction);
        }
        if has(there.tag, HEAD | TAIL) {
            return Neighbor(select(END_CUT, END_CAP, has(here.tag, CAP)), vec2f());
        }
        at = next;
    }
    return Neighbor(END_CUT, vec2f());
}

@compute @workgroup_size(WORKGROUP)
fn join(@builtin(global_invocation_id) id: vec3u) {
    let index = id.x;
    if index >= state.point_count {
        return;
    }
    let end = load_point(index);
    links[index].ends = 0u;
    if !has(end.tag, DRAWN) {
        return;
    }
    let start = load_point(index - 1u);
    let behind = neighbor(index - 1u, false);
    let ahead = neighbor(index, true);
    let direction = direction_or(pixel_of(end.position) - pixel_of(start.position), vec2f());
    // A segment of no length is left out, unless it stands for a whole strand of them.
    let is_dot = !has(start.tag, DRAWN | TWIN_BEHIND) && ahead.kind <= END_CUT;
    let shown = any(direction != vec2f()) || is_dot || load_look(end.tag >> TAG_BITS).radius > 0.0;
    links[index].ends = select(0u, behind.kind | (ahead.kind << 4u), shown);
    links[index].arrival = pack2x16snorm(behind.direction);
    let neighbors = neighbors_of(index, start.tag, end.tag);
    links[index].rivals = vec2u(neighbors.x, min(neighbors.y + 1u, state.point_count));
}

fn box_of(index: u32) -> vec4f {
    let end = load_point(index);
    let link = Link(vec4f(), vec2u(), links[index].arrival, links[index].ends);
    let look = load_look(end.tag >> TAG_BITS);
    let outline = outline_of(load_point(max(index, 1u) - 1u).position, end.position, link, look);
    let a = outline.start - outline.direction * outline.reach.x;
    let b = outline.end + outline.direction * outline.reach.y;
    let side = abs(outline.direction.yx) * outline.reach.z;
    return select(NO_BOX, vec4f(min(a, b) - side, max(a, b) + side), link.ends != 0u);
}

fn merged(a: vec4f, b: vec4f) -> vec4f {
    return vec4f(min(a.xy, b.xy), max(a.zw, b.zw));
}

@compute @workgroup_size(WORKGROUP)
fn merge_boxes(@builtin(global_invocation_id) id: vec3u) {
    let first = id.x << (3u * LEVEL);
    let end = min(first + (1u << (3u * LEVEL)), state.point_count);
    var box = NO_BOX;
    for (var segment = first; segment < end; segment += 1u << (3u * (LEVEL - 1u))) {
        if LEVEL == 1u {
            box = merged(box, box_of(segment));
        } else {
            box = merged(box, boxes[box_index(LEVEL - 1u, segment)]);
        }
    }
    if first < end {
        boxes[box_index(LEVEL, first)] = box;
    }
}

// The points of the curve that has the one at `index`.
fn curve_of_point(index: u32) -> vec2u {
    var part = vec2u(0u, page.part_count);
    var range = vec2u(0u, state.point_count);
    while part.y - part.x > 1u {
        let middle = (part.x + part.y) / 2u;
        let first = first_point(load_part(middle).first_span);
        let moves = vec2(first <= index, first > index);
        part = select(part, vec2u(middle), moves);
        range = select(range, vec2u(first), moves);
    }
    return range;
}

// Moves a border towards `goal` until the segment past it meets `area`.
fn narrow(start: u32, goal: u32, area: vec4f) -> u32 {
    var border = start;
    for (var budget = SEARCH_BUDGET; budget > 0; budget--) {
        border = skip_clear(border, goal, area, &budget);
        let beyond = select(border - 1u, border + 1u, goal > start);
        if border == goal || boxes_meet(box_of(min(border, beyond)), area) {
            break;
        }
        border = beyond;
    }
    return border;
}

@compute @workgroup_size(WORKGROUP)
fn find_rivals(@builtin(global_invocation_id) id: vec3u) {
    let index = min(id.x, state.point_count - 1u);
    if id.x == index && links[index].ends != 0u && has(load_look(load_point(index).tag >> TAG_BITS).flags, SEARCHED) {
        let curve = curve_of_point(index);
        let area = box_of(index);
        links[index].rivals = vec2u(narrow(curve.x, index, area), narrow(curve.y, index + 1u, area));
    }
}
