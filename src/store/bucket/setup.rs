//! Sets up the S3 library from a bucket's address and the `AWS_` environment variables.

use std::env;
use std::fmt::Display;
use std::time::Duration;

use object_store::aws::{AmazonS3, AmazonS3Builder, AmazonS3ConfigKey};
use object_store::{BackoffConfig, ClientConfigKey, RetryConfig};

/// The variables, less their `AWS_` prefix, any one of which says how requests are to be signed.
const CREDENTIAL_VARIABLES: [&str; 5] = [
    "ACCESS_KEY_ID",
    "WEB_IDENTITY_TOKEN_FILE",
    "CONTAINER_CREDENTIALS_RELATIVE_URI",
    "CONTAINER_CREDENTIALS_FULL_URI",
    "SKIP_SIGNATURE",
];

/// The variables that can give the address of the S3 server.
const ENDPOINT_VARIABLES: [&str; 3] = ["AWS_ENDPOINT", "AWS_ENDPOINT_URL", "AWS_ENDPOINT_URL_S3"];

/// How often, and after what pauses, a failed request is sent again.
const RETRIES: RetryConfig = RetryConfig {
    backoff: BackoffConfig {
        init_backoff: Duration::from_millis(100),
        max_backoff: Duration::from_secs(1),
        base: 2.0,
    },
    max_retries: 5,
    retry_timeout: Duration::from_secs(90),
};

/// Why a bucket cannot be set up.
pub struct SetupError {
    /// What is wrong, as a full sentence.
    pub message: String,
    /// What the user can do about it.
    pub fix: &'static str,
}

impl SetupError {
    /// Makes the error for an address or a setting that cannot be used, because of `cause`.
    pub(super) fn unusable(cause: impl Display) -> Self {
        Self {
            message: format!("The bucket cannot be used: {cause}."),
            fix: "Write it like s3://bucket/prefix, and check the AWS_ variables.",
        }
    }
}

/// Splits an address into the bucket's name and the prefix of all keys.
///
/// `scans/recto` gives `scans` and `recto/`. A bare `scans` gives an empty prefix.
pub(super) fn parse_address(address: &str) -> Result<(&str, String), SetupError> {
    let (bucket, folder) = address.split_once('/').unwrap_or((address, ""));

    let has_valid_characters =
        bucket.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-._".contains(&byte));
    if bucket.is_empty() || !has_valid_characters {
        return Err(SetupError::unusable(format!("\"{bucket}\" is no bucket's name")));
    }

    let mut prefix =
        object_store::path::Path::parse(folder).map_err(SetupError::unusable)?.to_string();
    if !prefix.is_empty() {
        prefix.push('/');
    }
    Ok((bucket, prefix))
}

/// Builds the S3 library's client for a bucket. No request is sent yet.
///
/// The `AWS_` variables configure it. Where they are not set, Recto's defaults apply.
pub(super) fn build_s3(bucket: &str) -> Result<AmazonS3, SetupError> {
    install_tls_provider();
    check_credentials()?;

    let mut builder = AmazonS3Builder::from_env().with_bucket_name(bucket).with_retry(RETRIES);
    if has_plain_http_endpoint() && !is_set("ALLOW_HTTP") {
        builder = builder.with_allow_http(true);
    }

    // A master may take hours to transfer, so only silence has a short limit.
    if !is_set("TIMEOUT") {
        builder = builder.with_config(AmazonS3ConfigKey::Client(ClientConfigKey::Timeout), "24h");
    }
    if !is_set("READ_TIMEOUT") {
        builder =
            builder.with_config(AmazonS3ConfigKey::Client(ClientConfigKey::ReadTimeout), "60s");
    }

    builder.build().map_err(SetupError::unusable)
}

/// Makes `ring` the cryptography behind TLS, unless the process has chosen a provider already.
fn install_tls_provider() {
    #[allow(deprecated, reason = "the provider with post-quantum key exchange needs CMake")]
    let provider = rustls::crypto::ring::default_provider();
    _ = provider.install_default();
}

/// Fails unless credentials are set, or the user has chosen to use an EC2 machine's role.
///
/// Without credentials the S3 library asks EC2's metadata service. Anywhere else, that is a long
/// wait for no answer.
fn check_credentials() -> Result<(), SetupError> {
    let has_credentials = CREDENTIAL_VARIABLES.into_iter().any(is_set);
    let uses_ec2_role = env::var("AWS_EC2_METADATA_DISABLED").is_ok_and(|value| value == "false");
    if has_credentials || uses_ec2_role {
        return Ok(());
    }

    Err(SetupError {
        message: "No keys are set for the bucket.".to_owned(),
        fix: "Set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY or, \
              to use an EC2 machine's own role, AWS_EC2_METADATA_DISABLED=false.",
    })
}

/// Returns whether the user has named an S3 server that is reached without TLS.
fn has_plain_http_endpoint() -> bool {
    ENDPOINT_VARIABLES
        .into_iter()
        .any(|name| env::var(name).is_ok_and(|address| address.starts_with("http://")))
}

/// Returns whether the variable `AWS_{name}` is set and not empty.
fn is_set(name: &str) -> bool {
    env::var_os(format!("AWS_{name}")).is_some_and(|value| !value.is_empty())
}
