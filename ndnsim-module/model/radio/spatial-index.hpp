#pragma once

#include "ns3/vector.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <set>
#include <unordered_map>
#include <utility>
#include <vector>

namespace ns3::roadcache
{

/// Finds the points near a place, among points that move in straight lines. Height is ignored.
///
/// A point is filed in a grid cell, and again once it may have drifted by the slack. A search
/// widens its square by the slack and then tests each point where it is now.
class SpatialIndex
{
  public:
    /// \param radiusM the usual radius of a search; any other is slower, but as correct.
    explicit SpatialIndex(double radiusM = 1)
        : m_cellM(std::max(radiusM, 1.0)),
          m_slackM(m_cellM / 8)
    {
    }

    /// Adds or moves a point. It is also found by searches from within its own radius.
    void Place(uint32_t id, const Vector& at, const Vector& velocity, double radiusM, double nowS)
    {
        if (id >= m_filings.size())
        {
            m_filings.resize(id + 1);
        }
        if (m_filings[id].filed)
        {
            Remove(id);
        }
        m_widestM = std::max(m_widestM, radiusM);
        File({at.x, at.y, velocity.x, velocity.y, nowS, radiusM, id}, nowS);
    }

    /// Appends, in no order, each point within the larger of this radius and its own. Points up to
    /// a millimetre further may be among them, so that rounding loses none.
    void Find(const Vector& at, double radiusM, double nowS, std::vector<uint32_t>& found)
    {
        while (!m_due.empty() && m_due.begin()->first < nowS)
        {
            File(Remove(m_due.begin()->second), nowS);
        }
        const auto search = [&](const std::vector<Point>& points) {
            for (const Point& point : points)
            {
                const double dx = point.GetX(nowS) - at.x;
                const double dy = point.GetY(nowS) - at.y;
                const double limitM = std::max(radiusM, point.radiusM) + MARGIN_M;
                if (dx * dx + dy * dy <= limitM * limitM)
                {
                    found.push_back(point.id);
                }
            }
        };
        const double halfM = std::max(radiusM, m_widestM) + m_slackM + MARGIN_M;
        const int64_t left = ToCell(at.x - halfM);
        const int64_t right = ToCell(at.x + halfM);
        const int64_t bottom = ToCell(at.y - halfM);
        const int64_t top = ToCell(at.y + halfM);
        if (static_cast<size_t>((right - left + 1) * (top - bottom + 1)) > m_cells.size())
        {
            for (const auto& cell : m_cells)
            {
                search(cell.second);
            }
            return;
        }
        for (int64_t column = left; column <= right; ++column)
        {
            for (int64_t row = bottom; row <= top; ++row)
            {
                if (const auto cell = m_cells.find(ToKey(column, row)); cell != m_cells.end())
                {
                    search(cell->second);
                }
            }
        }
    }

  private:
    static constexpr double MARGIN_M = 1e-3;
    /// Cells at this edge also hold all that lies beyond it, so that no key overflows.
    static constexpr int64_t EDGE = int64_t{1} << 29;

    struct Point
    {
        double x, y, vx, vy, sinceS, radiusM;
        uint32_t id;

        double GetX(double nowS) const
        {
            return x + vx * (nowS - sinceS);
        }

        double GetY(double nowS) const
        {
            return y + vy * (nowS - sinceS);
        }
    };

    struct Filing
    {
        bool filed = false;
        int64_t key = 0;
        double dueS = 0;
    };

    int64_t ToCell(double metres) const
    {
        constexpr auto edge = static_cast<double>(EDGE);
        return static_cast<int64_t>(std::clamp(std::floor(metres / m_cellM), -edge, edge));
    }

    static int64_t ToKey(int64_t column, int64_t row)
    {
        return column * 4 * EDGE + row;
    }

    void File(const Point& point, double nowS)
    {
        const double speed = std::hypot(point.vx, point.vy);
        const int64_t key = ToKey(ToCell(point.GetX(nowS)), ToCell(point.GetY(nowS)));
        const double dueS = speed > 0 ? nowS + m_slackM / speed : HUGE_VAL;
        m_filings[point.id] = {true, key, dueS};
        m_cells[key].push_back(point);
        m_due.emplace(dueS, point.id);
    }

    Point Remove(uint32_t id)
    {
        m_due.erase({m_filings[id].dueS, id});
        const auto cell = m_cells.find(m_filings[id].key);
        std::vector<Point>& points = cell->second;
        const auto slot =
            std::find_if(points.begin(), points.end(), [id](const Point& p) { return p.id == id; });
        const Point point = std::exchange(*slot, points.back());
        points.pop_back();
        if (points.empty())
        {
            m_cells.erase(cell);
        }
        return point;
    }

    double m_cellM;
    double m_slackM;
    double m_widestM = 0;
    std::unordered_map<int64_t, std::vector<Point>> m_cells;
    std::vector<Filing> m_filings;
    std::set<std::pair<double, uint32_t>> m_due;
};

} // namespace ns3::roadcache
