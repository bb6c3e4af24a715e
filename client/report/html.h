// The page of --report, which needs no script and no other file.

#ifndef CUBICUT_CLIENT_REPORT_HTML_H_
#define CUBICUT_CLIENT_REPORT_HTML_H_

#include <span>
#include <string>
#include <string_view>

#include "client/model/instance_file.h"
#include "client/model/packed_result.h"
#include "client/report/summary.h"

namespace cubicut::cli {

std::string ResultSection(std::string_view path, const InstanceFile& file,
                          const PackedResult& result, const Findings& findings,
                          std::span<const std::string> warnings);
std::string ErrorSection(std::string_view path, std::string_view error);

std::string ReportPage(std::string_view title, std::string_view sections);

}  // namespace cubicut::cli

#endif  // CUBICUT_CLIENT_REPORT_HTML_H_
