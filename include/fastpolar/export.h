#pragma once

#define FASTPOLAR_API __attribute__((visibility("default")))
