// A picture of a clustering, as an HTML figure of bounded size.

#ifndef CUBICUT_CLIENT_REPORT_PICTURE_H_
#define CUBICUT_CLIENT_REPORT_PICTURE_H_

#include "client/model/instance_file.h"
#include "client/model/packed_result.h"
#include "client/text/output.h"

namespace cubicut::cli {

// The points if the file has them, else the cost matrix in the order of the clusters. Where the
// result knows no clustering, each subproblem counts as one group.
void WritePicture(const InstanceFile& file, const PackedResult& result, Output& out);

}  // namespace cubicut::cli

#endif  // CUBICUT_CLIENT_REPORT_PICTURE_H_
