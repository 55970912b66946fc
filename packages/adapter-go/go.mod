// The client is added to a copy of this file before each build, so that protocol/ needs no download.
module parsec-conformance/adapter

go 1.19
