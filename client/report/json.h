// Results as JSON, one object a line.

#ifndef CUBICUT_CLIENT_REPORT_JSON_H_
#define CUBICUT_CLIENT_REPORT_JSON_H_

#include <string>
#include <string_view>

#include "client/formats/node_names.h"
#include "client/text/output.h"
#include "core/model/result.h"

namespace cubicut::cli {

void WriteResultJson(std::string_view file, const NodeNames& names, const Result& result,
                     Output& out);
void WriteErrorJson(std::string_view file, std::string_view error, Output& out);

// The line {"cost", "clusters"}. An infinite cost is null.
std::string ClusteringJson(double cost, const NodeGroups& clusters, const NodeNames& names);

// A list of lists of nodes.
void WriteGroupsJson(const NodeGroups& groups, const NodeNames& names, Output& out);

}  // namespace cubicut::cli

#endif  // CUBICUT_CLIENT_REPORT_JSON_H_
