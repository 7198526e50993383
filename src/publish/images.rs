//! The IIIF image service of a page, and the sizes in which the page may be seen.
//!
//! A view-only page is served as if its pyramid lacked the finest levels. So the service's pixels
//! can be larger than the pyramid's, and [`plan_in_pyramid`] converts between the two.

use recto_iiif::image::{Dimensions, Plan, Service, Tile};

use crate::access::{self, ObjectView};
use crate::media::pyramid::TILE_SIZE;
use crate::object::Page;

/// The longest side of any served image, in pixels. JPEG allows no more.
const MAX_SIDE: u32 = 65_500;

/// A small image may be enlarged until its longer side has this many pixels. A larger one may be
/// doubled.
const ENLARGED_SIDE: u32 = 2000;

/// The most pixels in one served image. An image of this size takes 450 MB while it is made.
const MAX_AREA: u64 = 150_000_000;

/// Returns the full size of a page's image service, which is reduced if the page is view-only.
pub fn image_size(object: &ObjectView, page: &Page) -> Dimensions {
    let size = object.image_size(page);
    let factor = 1 << access::reduction_level(object, page);

    Dimensions::new(size.width.div_ceil(factor), size.height.div_ceil(factor))
}

/// Returns a page's image service: its size, its tiles and its limits.
pub fn image_service(object: &ObjectView, page: &Page) -> Service {
    let size = image_size(object, page);
    let longest_side = size.width.max(size.height);

    // Enlarging reads the finest level, which a view-only page must not show.
    let may_enlarge = access::reduction_level(object, page) == 0;
    let max_side = if may_enlarge { (longest_side * 2).max(ENLARGED_SIDE) } else { longest_side };

    Service::new(size, TILE_SIZE)
        .with_limits(max_side.min(MAX_SIDE), MAX_AREA)
        .with_enlarging(may_enlarge)
}

/// Converts a plan from the pixels of the image service to those of the page's pyramid.
///
/// Also returns the stored tile that answers the plan, if there is one at a level that may be seen.
pub fn plan_in_pyramid(object: &ObjectView, page: &Page, mut plan: Plan) -> (Plan, Option<Tile>) {
    let full = object.image_size(page);
    let halvings = access::reduction_level(object, page);

    let region = &mut plan.region;
    region.x <<= halvings;
    region.y <<= halvings;
    region.size.width = (region.size.width << halvings).min(full.width - region.x);
    region.size.height = (region.size.height << halvings).min(full.height - region.y);

    let pyramid = Service::new(Dimensions::new(full.width, full.height), TILE_SIZE);
    let tile = pyramid.tile(&plan).filter(|tile| tile.level >= halvings);

    (plan, tile)
}

/// Returns the size of a page's thumbnail.
///
/// That is the pyramid's smallest level, which is served from stored bytes like any tile.
pub fn thumbnail_size(object: &ObjectView, page: &Page) -> Dimensions {
    let service = image_service(object, page);

    service.levels().last().unwrap_or(service.max_size())
}
