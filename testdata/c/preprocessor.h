#pragma once
enum { FROM_HEADER = __LINE__ };
