//! The extractors that give handlers their arguments.
//!
//! They wrap axum's, so that a request that does not fit fails with an [`HttpError`].

use axum::body::Bytes;
use axum::extract::{FromRequest, FromRequestParts, Path, Request};
use axum::http::Method;
use axum::http::request::Parts;
use serde::Deserialize;

use super::RequestContext;
use super::error::{HttpError, Result};
use crate::object::ObjectId;

/// The `{id}` of a route's path. A path where that is no valid object id has no route.
pub struct IdInPath(pub ObjectId);

/// The `{name}` of a route's path, percent-decoded. It names a collection, a page, a file or the
/// like.
pub struct NameInPath(pub String);

/// The body of a POST, still URL-encoded. It is empty for any other method.
pub struct PostedForm(pub Bytes);

/// The parameters that a route's path can have.
#[derive(Deserialize)]
struct PathParameters {
    id: Option<String>,
    name: Option<String>,
}

impl<S: Sync> FromRequestParts<S> for RequestContext {
    type Rejection = HttpError;

    /// Takes the context that came with the request, and adds what the route says of the IIIF
    /// version and the medium.
    async fn from_request_parts(head: &mut Parts, _: &S) -> Result<Self> {
        let Some(context) = head.extensions.get::<Self>() else {
            return Err(HttpError::internal("a request", &"it has no context"));
        };

        Ok(Self {
            version: head.extensions.get().copied().unwrap_or(context.version),
            medium: head.extensions.get().copied(),
            ..context.clone()
        })
    }
}

impl<S: Sync> FromRequestParts<S> for IdInPath {
    type Rejection = HttpError;

    async fn from_request_parts(head: &mut Parts, _: &S) -> Result<Self> {
        let id = path_parameters(head).await?.id;

        id.as_deref().and_then(ObjectId::parse).map(Self).ok_or(HttpError::NoRoute)
    }
}

impl<S: Sync> FromRequestParts<S> for NameInPath {
    type Rejection = HttpError;

    async fn from_request_parts(head: &mut Parts, _: &S) -> Result<Self> {
        path_parameters(head).await?.name.map(Self).ok_or(HttpError::NoRoute)
    }
}

impl<S: Sync> FromRequest<S> for PostedForm {
    type Rejection = HttpError;

    /// Reads the body, which fails if the route's limit on its size is passed, or if it takes too
    /// long.
    ///
    /// The time limit is no layer, since that would count the handler's own time too.
    async fn from_request(request: Request, _: &S) -> Result<Self> {
        if request.method() != Method::POST {
            return Ok(Self(Bytes::new()));
        }

        let (mut head, body) = request.into_parts();
        let context = RequestContext::from_request_parts(&mut head, &()).await?;
        let reading = Bytes::from_request(Request::from_parts(head, body), &());

        match tokio::time::timeout(context.app.options.timeout, reading).await {
            Ok(Ok(form)) => Ok(Self(form)),
            Ok(Err(_)) => Err(HttpError::FormTooLong),
            Err(_) => Err(HttpError::FormTimedOut),
        }
    }
}

/// Returns the decoded parameters of a request's path. A path that is not UTF-8 has no route.
async fn path_parameters(head: &mut Parts) -> Result<PathParameters> {
    match Path::from_request_parts(head, &()).await {
        Ok(Path(parameters)) => Ok(parameters),
        Err(_) => Err(HttpError::NoRoute),
    }
}

#[cfg(test)]
mod tests {
    use axum::Router;
    use axum::body::Body;
    use axum::routing::get;
    use tower::ServiceExt;

    use super::*;
    use crate::object::PackagePath;
    use crate::publish::Urls;
    use crate::server::service::routed_uri;

    #[tokio::test]
    async fn the_url_of_a_file_reads_back() {
        let id = ObjectId::clean("Brücke").unwrap();
        let path = PackagePath::parse("master/a b/100% #1+.tif").unwrap();
        let uri = routed_uri(&Urls::default().file(&id, &path), None).unwrap();

        let echo = async |IdInPath(id), NameInPath(name)| format!("{id} {name}");
        let router = Router::new().route("/objects/{id}/files/{*name}", get(echo));
        let request = Request::get(uri).body(Body::empty()).unwrap();
        let response = router.oneshot(request).await.unwrap();

        let body = axum::body::to_bytes(response.into_body(), usize::MAX).await.unwrap();
        assert_eq!(body, format!("{id} {path}"));
    }
}
