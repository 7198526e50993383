//! The routes that people use, and what all their HTML pages share.
//!
//! Each page is a struct that an Askama template in `templates/pages` renders.

pub mod assets;
pub mod catalogue;

mod cards;
mod contents;
mod details;
mod facets;
mod hits;
pub(super) mod object;
mod player;
mod theme;
mod turner;

use askama::Template;
use axum::http::header::{CONTENT_SECURITY_POLICY, X_CONTENT_TYPE_OPTIONS};
use axum::response::{IntoResponse, Response};

use crate::object::{File, Object};
use crate::publish::Urls;
use crate::server::error::{HttpError, Result};
use crate::server::{RequestContext, reply};
use crate::store::Site;
use crate::wording;
use theme::Theme;

/// What `base.html` needs for the parts that every page has: the title, the styles and the
/// masthead.
struct Layout<'a> {
    /// The writer of links between pages.
    urls: Urls<'a>,
    /// The site's settings, such as its name and logo.
    site: Site,
    /// The site's colours, if it has chosen one.
    theme: Option<Theme>,
}

/// A link with its text.
struct Link {
    url: String,
    text: String,
}

/// The page that tells a reader why a request failed.
#[derive(Template)]
#[template(path = "error.html")]
struct ErrorPage<'a> {
    layout: Layout<'a>,
    message: String,
}

/// Responds to a failed request with a page. It has the error's status and headers.
pub(super) fn error_page(context: &RequestContext, error: &HttpError) -> Result<Response> {
    let page = ErrorPage { layout: Layout::new(context)?, message: error.to_string() };

    Ok((error.status(), error.headers(), render(context, &page)?).into_response())
}

/// Renders a page as a response, with the headers that keep foreign scripts out of it.
fn render(context: &RequestContext, page: &impl Template) -> Result<Response> {
    let html = page.render().map_err(|error| HttpError::internal("a page", &error))?;

    // OpenSeadragon writes a style element, and decodes tiles in a worker.
    let policy = format!(
        "default-src 'self'; script-src 'self' {}; style-src 'self' 'unsafe-inline'; \
         img-src 'self' data: blob:; worker-src blob:; object-src 'none'; base-uri 'none'; \
         form-action 'self'",
        assets::outside_script().unwrap_or_default()
    );
    let headers = [(CONTENT_SECURITY_POLICY, policy.as_str()), (X_CONTENT_TYPE_OPTIONS, "nosniff")];

    Ok((headers, reply::untagged(context, "text/html; charset=utf-8", html)).into_response())
}

impl<'a> Layout<'a> {
    /// Reads the site's settings for a request's page. This blocks.
    fn new(context: &'a RequestContext) -> Result<Self> {
        let site = context.site()?;

        Ok(Self { urls: context.links(), theme: site.colour.map(Theme::new), site })
    }
}

impl Link {
    /// Makes the link that downloads a file. Its text is the file's name and size.
    fn download(object: &Object, file: &File, urls: Urls<'_>) -> Self {
        Self {
            url: urls.file(&object.id, &file.path),
            text: format!("{} ({})", file.path.file_name(), wording::bytes(file.size)),
        }
    }
}
