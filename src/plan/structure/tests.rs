//! Tests of the structure that folders, sheets, marks and records give an object.
