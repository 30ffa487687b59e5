// Gives each span its place among the points, in order: a prefix sum over spans, then blocks, then groups.
// Each invocation sums a short run by itself, so there are no barriers and the result never varies.

// How one span hands over to the next, if their joint is kept.
fn handover_of(shape: u32, next_shape: u32, may_turn: bool) -> u32 {
    let carries_on = has(shape, CLOSES) && has(next_shape, OPENS);
    let is_smooth = joints_in(shape).y == JOINT_SMOOTH && !(may_turn && has(shape, NEEDS_TWINS));
    return u32(carries_on) * (CONTINUED | select(0u, SMOOTH, is_smooth));
}

// Two blocks must agree on this, and neither knows what the other has merged.
fn handover_between_blocks(shape: u32, next_shape: u32) -> u32 {
    return handover_of(shape, next_shape, slack_in(shape) > 0.0);
}

fn needs_leading(shape: u32, handover: u32) -> bool {
    return has(shape, NEEDS_TWINS) && has(handover, SMOOTH);
}

// Also merges what it can. No run crosses the end of a block.
@compute @workgroup_size(WORKGROUP)
fn sum_spans(@builtin(global_invocation_id) id: vec3u) {
    let first = min(id.x * RADIX, page.span_count + 1u);
    let end = min(first + RADIX, page.span_count + 1u);
    var tally = load_tally(first);
    var leg = notes[first].leg;
    var handed = select(0u, handover_between_blocks(load_tally(max(first, 1u) - 1u).shape, tally.shape), first > 0u);
    var run = run_after(vec2f(), needs_leading(tally.shape, handed));
    var sum = vec4u();
    for (var span = first; span < end; span++) {
        let next = load_tally(span + 1u);
        let next_leg = notes[span + 1u].leg;
        let slack = min(slack_in(tally.shape), slack_in(next.shape));
        let skipped = run.leg.w;
        run = extended(run, leg, slack);
        let may_turn = has(handed, MERGED) && !(slack > 0.0 && turns_less(run.leg.xy, next_leg.xy, GENTLE));
        var handover = handover_of(tally.shape, next.shape, may_turn);
        let may_merge = handover != 0u && slack > 0.0 && !is_kept_corner(tally.shape, leg, next_leg);
        if span + 1u == end {
            handover = handover_between_blocks(tally.shape, next.shape);
        } else if may_merge && can_take(run, next_leg) {
            handover = CONTINUED | SMOOTH | MERGED;
        }
        if !has(handover, MERGED) {
            run = run_after(select(vec2f(), run.leg.xy, slack > 0.0), needs_leading(next.shape, handover));
        }
        let role = handover | ((handed & (CONTINUED | SMOOTH)) * BEFORE);
        notes[span].place = vec4u(sum.xy, role, bitcast<u32>(skipped));
        let is_seen = tally.shape >= STRAND;
        sum += vec4u(fixed_points(tally.shape, role), tally.optional, u32(is_seen), u32(tally.optional > 0u));
        tally = next;
        leg = next_leg;
        handed = handover;
    }
    state.blocks[id.x] = sum;
}

@compute @workgroup_size(32)
fn sum_blocks(@builtin(global_invocation_id) id: vec3u) {
    var sum = vec4u();
    for (var block = id.x * RADIX; block < min((id.x + 1u) * RADIX, page.span_count / RADIX + 1u); block++) {
        let own = state.blocks[block];
        state.blocks[block] = sum;
        sum = capped_sum(sum, own);
    }
    state.groups[id.x] = sum;
}

// Also decides how far to coarsen, and writes the arguments of the calls that follow.
@compute @workgroup_size(1)
fn sum_groups() {
    var sum = vec4u();
    for (var group = 0u; group <= page.span_count / (RADIX * RADIX); group++) {
        let own = state.groups[group];
        state.groups[group] = sum;
        sum = capped_sum(sum, own);
    }
    let room = page.capacity - min(sum.x, page.capacity);
    state.totals = sum;
    state.capacity = page.capacity;
    state.divisor = sum.y / (room + 1u) + 1u;
    state.point_count = first_point(page.span_count);
    state.link_workgroups = (state.point_count + WORKGROUP - 1u) / WORKGROUP;
    for (var index = 0u; index < MOST_RUNS; index++) {
        let run = page.runs[index];
        let first = first_point(run.x);
        state.draws[index] = vec4u((first_point(run.y) - first) * run.z, 1u, first * run.z, 0u);
    }
}
