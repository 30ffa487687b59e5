// How one segment of a tube covers a pixel.
//
// A circle carried along a curve on rotation-minimising frames sweeps the points at one radius from the curve. That
// surface is drawn directly, by meeting each pixel's ray with a capsule about each segment. So a tube is round at any
// size, has no facets that could twist or fail to close, and costs two triangles a segment.

const IS_TUBE = true;
// Joints whose segments are within this cosine of each other are shaded as one smooth surface.
const GENTLE = 0.7;

// A segment relative to one pixel's ray, in view space, in pixels as they are at its start.
struct Sighting {
    // Square to the ray: from it to the start, and from the start to the end.
    start: vec3f,
    leg: vec3f,
    // Along the ray: the same two.
    ahead: vec2f,
    ray: vec3f,
    radius: f32,
    // The size of a pixel at the end.
    end_pixel: f32,
}

// The ink of the capsule about a stretch of the segment. Its depth is a distance along the ray.
fn capsule(seen: Sighting, unclipped: vec2f) -> Ink {
    let stretch = saturate(unclipped);
    let leg_length = max(length(seen.leg), 1e-6);
    let closest = -dot(seen.start, seen.leg) / (leg_length * leg_length);
    let nearest = clamp(closest, stretch.x, stretch.y);
    let pixel_size = mix(1.0, seen.end_pixel, nearest);
    let radius = max(seen.radius, 0.5 * pixel_size);
    let gap = length(seen.start + seen.leg * nearest) / pixel_size;
    let coverage = saturate(radius / pixel_size - gap + 0.5) * f32(unclipped.y >= 0.0 && unclipped.x <= 1.0);

    // The ray enters the endless cylinder beside this point of the axis; past an end, it enters that end's ball.
    let miss = seen.start + seen.leg * closest;
    let half_chord = sqrt(max(radius * radius - dot(miss, miss), 0.0));
    let entry = closest - seen.ahead.y * half_chord / (leg_length * length(vec2f(leg_length, seen.ahead.y)));
    let along = clamp(entry, stretch.x, stretch.y);
    let center = seen.start + seen.leg * along;
    let rise = sqrt(max(radius * radius - dot(center, center), 0.0));
    // A pixel at the rim shows more than the very edge, so its normal leans towards the viewer.
    let normal = normalize(-center - seen.ray * max(rise, 0.7 * sqrt(radius * pixel_size)));
    let on_side = f32(entry >= unclipped.x && entry <= unclipped.y);
    return Ink(coverage, seen.ahead.x + seen.ahead.y * along - rise, along, vec4f(normal, on_side));
}

fn ink_at(segment: Segment, pixel: vec2f, look: Look) -> Ink {
    let a = segment.start;
    let b = segment.end;
    let unit = w_of(a.z);
    let per_depth = eye.to_view * vec3f(pixel * eye.w_slope, 1.0);
    let ray = normalize(per_depth);
    // Each end is taken from the ray's point at its own depth, which keeps the numbers small.
    let start = eye.to_view * vec3f((a.xy - pixel * unit) / unit, 0.0);
    let leg = eye.to_view * vec3f((b.xy - pixel * w_of(b.z)) / unit, 0.0) - start;
    let ahead = vec2f(dot(start, ray), dot(leg, ray));
    let deeper = vec2f(0.0, (b.z - a.z) / unit * length(per_depth));
    let radius = look.radius * eye.scale / unit;
    let seen = Sighting(start - ray * ahead.x, leg - ray * ahead.y, ahead + deeper, ray, radius, w_of(b.z) / unit);

    var ink = capsule(seen, vec2f(-FAR, FAR));
    if ANY_MEASURED && look.dash_count > 0u && segment.link.along.y > 0.0 {
        let dashes = dashes_near(ink.along, segment.link, look);
        let first = capsule(seen, dashes.xy);
        let second = capsule(seen, dashes.zw);
        let tone = dash_tone(length(vec4f(seen.leg, seen.ahead.y)), radius, segment.link, look);
        let even = ink.coverage * tone.x;
        if tone.y < 1.0 {
            ink = first;
            if beats(claim_of(second), claim_of(first), false) {
                ink = second;
            }
        }
        ink.coverage = mix(ink.coverage, even, tone.y);
    }
    ink.depth = a.z + ink.depth * unit / length(per_depth);
    ink.coverage *= hairline_fade(max(radius / mix(1.0, seen.end_pixel, ink.along), look.half_width));
    ink.coverage *= f32(dot(eye.near_plane, vec4f(pixel * w_of(ink.depth), ink.depth, 1.0)) >= 0.0);
    return ink;
}

// The `CORES` pass has drawn these, in colour too.
fn is_drawn_elsewhere(ink: Ink, look: Look) -> bool {
    return ink.coverage >= CORE + CORE_SLACK && has(look.flags, OPAQUE);
}

// A thick tube stands clear of the surface that it lies on. A thin one needs a line's help.
fn lift_of(ink: Ink, look: Look) -> f32 {
    return max(DEPTH_ERROR - look.radius * eye.scale / w_of(ink.depth), 0.0);
}

fn axis_between(a: vec3f, b: vec3f) -> vec3f {
    let leg = eye.to_view * ((b - a) / w_of(a.z));
    return leg * inverseSqrt(max(dot(leg, leg), 1e-12));
}

// The tangent at a joint, and whether the joint is gentle.
fn tangent_towards(own: vec3f, other: vec3f, exists: bool) -> vec4f {
    return select(vec4f(own, 0.0), vec4f(0.5 * (own + other), 1.0), exists && dot(own, other) > GENTLE);
}

// Notes the neighbouring segments, and trims off the part of the outline that they are sure to hide. Past a gentle
// joint, a capsule shows only by as much as the tube turns, in space and on the screen, and tilts towards the viewer.
fn fit_to_neighbors(corner: ptr<function, Corner>, outline: Outline, look: Look) -> Outline {
    let index = (*corner).indices.x;
    let neighbors = neighbors_of(index, load_point(max(index, 1u) - 1u).tag, load_point(index).tag);
    let before = segment_at(neighbors.x);
    let after = segment_at(neighbors.y);
    let start = (*corner).start.xyz;
    let own = axis_between(start, (*corner).end.xyz);
    let others = mat2x3f(axis_between(before.start, before.end), axis_between(after.start, after.end));
    (*corner).before_start = before.start;
    (*corner).before_end = before.end;
    (*corner).after_start = after.start;
    (*corner).after_end = after.end;
    (*corner).start_tangent = tangent_towards(own, others[0], neighbors.x != index);
    (*corner).end_tangent = tangent_towards(own, others[1], neighbors.y != index);

    let ray = normalize(eye.to_view * vec3f(outline.start * eye.w_slope, 1.0));
    let tilt = abs(dot(own, ray));
    let turns = vec2f(distance(own, others[0]), distance(own, others[1]));
    // Rays differ over the outline, and a ball off the axis of the view is seen askew.
    let spread = (distance(outline.start, outline.end) + outline.reach.z) * eye.w_slope + (eye.stretch - 1.0);
    let shares = saturate(tilt + 2.0 * turns + spread);
    let gentle = vec2f((*corner).start_tangent.w, (*corner).end_tangent.w) > vec2f();
    let trimmed = min(shares * outline.reach.xy + SLACK + SAMPLE_REACH, outline.reach.xy);
    let solid = has(look.flags, OPAQUE) && look.dash_count == 0u;
    let reach = vec3f(select(outline.reach.xy, trimmed, gentle & vec2(solid)), outline.reach.z);
    return Outline(outline.start, outline.end, outline.direction, reach);
}

// Turns the normal square to the tangent of the smooth curve, which hides the joints between capsules.
fn smooth_normal(corner: Corner, ink: Ink) -> vec3f {
    let tangent = mix(corner.start_tangent, corner.end_tangent, ink.along);
    let on_ball = ink.normal.w == 0.0 || (tangent.w == 0.0 && fract(ink.along) == 0.0);
    let lean = dot(ink.normal.xyz, tangent.xyz) / max(dot(tangent.xyz, tangent.xyz), TINY);
    let normal = ink.normal.xyz - tangent.xyz * select(lean, 0.0, on_ball);
    return normal * inverseSqrt(max(dot(normal, normal), 1e-12));
}

fn shade(corner: Corner, ink: Ink, color: vec4f) -> vec4f {
    let normal = smooth_normal(corner, ink);
    // Dark rims are what sets crossing strands apart.
    return output_srgb(lighted(color.rgb, normal) * mix(0.65, 1.0, saturate(normal.z)), color.a);
}
